// A limit's division must wait until its divisor is known to be the one that the nest reads.
// output: 16384
#include <stdio.h>
enum { N = 256 };
double a[N][N], sum[N];
// 'first' points at parts[0], which the nest sets before it reads it.
__attribute__((noinline)) void f(int n, int total, int *parts, const int *first) {
  for (int i = 0; i < n; i++) {
    parts[i] = i + 4;
    for (int j = 0; j < total / *first; j++) sum[i] += a[j][i];
  }
}
int parts[N]; volatile int size = N;
int main(void) {
  for (int i = 0; i < N * N; i++) a[i / N][i % N] = 1;
  f(size, size, parts, parts);
  double s = 0; for (int i = 0; i < N; i++) s += sum[i];
  printf("%.0f\n", s);
}
