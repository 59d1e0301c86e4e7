// A weak table of handlers is replaced by another file's.
// output: 2
#include <stdio.h>
static int basic(void) { return 1; }
static int (*const ours[1])(void) = {basic};
extern int (*const handlers[1])(void) __attribute__((weak, alias("ours")));
__attribute__((noinline)) static int run(int (*const *table)(void), int k) { return table[k](); }
volatile int zero;
int main(void) { printf("%d\n", run(zero ? ours : handlers, zero)); }
