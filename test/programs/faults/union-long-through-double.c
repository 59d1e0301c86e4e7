// A 64-bit tag keeps its bits in a loop whose other path stores a double.
// flags: -mno-sse
// output: 7ff0000000000003
#include <stdio.h>

union Slot {
  unsigned long long tagged;
  double number;
};

volatile int is_number[3] = {0, 1, 0};
volatile unsigned long long tag = 0x7ff0000000000001;
static volatile unsigned long long seen;

__attribute__((noinline)) void last_of(union Slot *out, int count) {
  union Slot top;
  top.number = 0;
  for (int i = 0; i < count; i++)
    if (is_number[i])
      top.number = i * 1.5;
    else
      top.tagged = tag + i;
  *out = top;
}

volatile int three = 3;
int main(void) {
  union Slot result;
  last_of(&result, three);
  printf("%llx\n", result.tagged);
}
