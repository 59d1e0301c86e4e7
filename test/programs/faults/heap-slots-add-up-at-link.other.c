#include <stdlib.h>
__attribute__((noinline)) static int use(int *p, int n) { for (int i = 0; i < 1000; i++) p[i] = i + n; return p[n & 511] ? 2 : 0; }
int work(int n) {
  int sum = 0;
  for (int i = 1; i <= n; i++) { int *p = malloc(4000); sum += use(p, i); free(p); }
  return sum;
}
