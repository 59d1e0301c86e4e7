// Assembly in a function calls a static function by name, with another argument.
// output: 1
// output: big
// output: 100
#include <stdio.h>
static int table[4] = {1, 2, 3, 4};
int seen;
__attribute__((noinline)) static void note(int x) { if (x > 50) puts("big"), seen = x; else seen = 1; }
__attribute__((naked)) void entry(void) { __asm__("movl $100, %edi\n jmp note"); }
volatile int i = 1;
int main(void) { note(table[i & 3]); printf("%d\n", seen); entry(); printf("%d\n", *(volatile int *)&seen); }
