// An alias keeps this file's body, while the weak symbol gets another.
// output: 1 2
#include <stdio.h>
__attribute__((weak)) int hook(void) { return 1; }
int default_hook(void) __attribute__((alias("hook")));
static int none(void) { return 0; }
static int (*chosen)(void) = none;
__attribute__((noinline)) void choose(int k) { if (k) chosen = default_hook; }
volatile int one = 1;
int main(void) { choose(one); int a = chosen(); printf("%d %d\n", a, hook()); }
