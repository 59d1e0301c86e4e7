// A direct call of this function is an error, but one through a pointer is not.
// output: 7
#include <stdio.h>
__attribute__((error("use the table"), noinline)) int guarded(void) { return 7; }
static int other(void) { return 0; }
static int (*entry)(void) = other;
__attribute__((noinline)) void install(int k) { if (k) entry = guarded; }
volatile int one = 1;
int main(void) { install(one); printf("%d\n", entry()); }
