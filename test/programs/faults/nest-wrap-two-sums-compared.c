// Two sequence numbers share a huge start, which cancels, and only one of them has wrapped.
// output: 4286080
#include <limits.h>
#include <stdio.h>
enum { N = 256 };
int a[N][N];
static long sequence(long start, long offset) { return (unsigned long)start + offset; }
__attribute__((noinline)) void f(long n, long start) {
  for (long i = 0; i < n; i++)
    for (long j = 0; j < n; j++)
      if (sequence(start, j) > sequence(start, i)) a[j][i] += 1;
}
volatile long size = N, big = LONG_MAX - 60;
int main(void) {
  f(size, big);
  long t = 0;
  for (int i = 0; i < N * N; i++) t += a[i / N][i % N] * (i % N);
  printf("%ld\n", t);
}
