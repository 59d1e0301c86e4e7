// A pointer that the nest sets must not be followed before the nest.
// output: 65536
#include <stdio.h>
enum { N = 256 };
struct Shape { int width; };
double a[N][N], sum[N];
struct Shape shapes[N], *rows[N];
// 'first' points at rows[0], which is null until the nest's first trip sets it.
__attribute__((noinline)) void f(int n, struct Shape **out, struct Shape *const *first) {
  for (int i = 0; i < n; i++) {
    out[i] = &shapes[i];
    for (int j = 0; j < (*first)->width; j++) sum[i] += a[j][i];
  }
}
volatile int size = N;
int main(void) {
  for (int i = 0; i < N * N; i++) a[i / N][i % N] = 1;
  shapes[0].width = N;
  f(size, rows, rows);
  double s = 0; for (int i = 0; i < N; i++) s += sum[i];
  printf("%.0f\n", s);
}
