// A table holds each handler as its distance from the first.
// output: 1 2
#include <stdio.h>
static int first(void) { return 1; }
static int second(void) { return 2; }
static long offsets[2];
__attribute__((noinline)) static int run(int (*base)(void), int k) { return ((int (*)(void))((char *)base + offsets[k]))(); }
volatile int zero, one = 1;
int main(void) {
  offsets[one] = (char *)second - (char *)first;
  printf("%d %d\n", run(first, zero), run(first, one));
}
