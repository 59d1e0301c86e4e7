// Handlers that jump to each other run in constant stack, and must go on so.
// output: 3000000
#include <stdio.h>
#include <stdlib.h>
__attribute__((noinline)) static void mark(char *p, int k) { p[k] = 1; }
long (*next)(long, long);
long handler(long left, long total) {
  if (!left)
    return total;
  char *flags = malloc(8);
  mark(flags, left & 7);
  total += flags[left & 7];
  free(flags);
  return next(left - 1, total);
}
volatile long steps = 3000000;
int main(void) {
  next = handler;
  printf("%ld\n", handler(steps, 0));
}
