// A sibling call is one even when a lifetime marker stands between it and the return.
// output: 25000000
#include <stdio.h>
#include <stdlib.h>
long next(long n, long total);
__attribute__((noinline)) static int *find(int *p, long n) { p[0] = 1; p[1] = 2; return p + (n & 1); }
long step(long n, long total) {
  int ones[4] = {1, 1, 1, 1};
  ones[n & 1] = 0;
  int *p = malloc(2 * sizeof *p);
  total += *find(p, n) + ones[(total & 1) + 2];
  free(p);
  return next(n - 1, total);
}
int main(void) { printf("%ld\n", next(10000000, 0)); }
