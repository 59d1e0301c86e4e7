// A remainder in a subscript has a divisor that is zero until the nest's first store.
// output: 8552448
#include <stdio.h>
enum { N = 256 };
float a[N][N + 8], sum[N];
long moduli[N];
__attribute__((noinline)) void f(long n, long shift, long *set, const long *modulus) {
  for (long i = 0; i < n; i++) {
    set[i] = 8;
    for (long j = 0; j < n; j++) a[j][i + shift % *modulus] += sum[i] + 1;
  }
}
volatile long size = N, eleven = 11;
int main(void) {
  f(size, eleven, moduli, moduli);
  double s = 0;
  for (int i = 0; i < N * (N + 8); i++) s += a[i / (N + 8)][i % (N + 8)] * (i % (N + 8));
  printf("%.0f\n", s);
}
