// A volatile variable may change by means that the program does not show.
// output: 2
#define _GNU_SOURCE
#include <stdint.h>
#include <stdio.h>
static int first(void) { return 1; }
int second(void) { return 2; }
static volatile struct { uint64_t signature; int (*hook)(void); } block = {0x6b6f6f6820796d21, first};
extern uint64_t __data_start[], _edata[];
volatile uint64_t complement = ~0x6b6f6f6820796d21ull;
int main(void) {
  for (volatile uint64_t *word = __data_start; word < _edata; word++)
    if (*word == ~complement)
      word[1] = (uintptr_t)second;
  printf("%d\n", block.hook());
}
