// A term that cancels in a guard still makes the sum wrap.
// flags: -fwrapv
// output: 25856
#include <limits.h>
#include <stdio.h>
enum { N = 256 };
int a[N][N];
__attribute__((noinline)) void f(long n, long base) {
  for (long i = 0; i < n; i++)
    for (long j = 0; j < n; j++)
      if (base + j >= base) a[j][i] += 1;  // skips what would overflow
}
volatile long size = N, big = LONG_MAX - 100;
int main(void) {
  f(size, big);
  long t = 0; for (int i = 0; i < N * N; i++) t += a[i / N][i % N];
  printf("%ld\n", t);
}
