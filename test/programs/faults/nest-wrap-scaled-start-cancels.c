// A product that cancels in a guard overflows 64 bits, although its factors fit in 32.
// flags: -fwrapv
// output: 256
#include <stdio.h>
enum { N = 256 };
int a[N][N];
__attribute__((noinline)) void f(long n, long p, long q, long r) {
  for (long i = 0; i < n; i++)
    for (long j = 0; j < n; j++)
      if (p * q * r + j >= p * q * r) a[j][i] += 1;
}
// Their product is 2^63 - 1.
volatile long size = N, x = 7 * 7 * 73 * 127 * 337, y = 92737, z = 649657;
int main(void) {
  f(size, x, y, z);
  long t = 0;
  for (int i = 0; i < N * N; i++) t += a[i / N][i % N];
  printf("%ld\n", t);
}
