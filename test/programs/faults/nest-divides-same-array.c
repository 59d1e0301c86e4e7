// The nest sets a limit's divisor through the very array that it is read from.
// output: 16384
#include <stdio.h>
enum { N = 256 };
double a[N][N], sum[N]; int parts[N + 1];
__attribute__((noinline)) void f(int n, int total, int lead) {
  for (int i = 0; i < n; i++) {
    parts[i] = i + 4;
    for (int j = 0; j < total / parts[lead]; j++) sum[i] += a[j][i];
  }
}
volatile int size = N, zero;
int main(void) {
  for (int i = 0; i < N * N; i++) a[i / N][i % N] = 1;
  f(size, size, zero);
  double s = 0; for (int i = 0; i < N; i++) s += sum[i];
  printf("%.0f\n", s);
}
