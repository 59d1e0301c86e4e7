// The first iteration skips the inner loop and sets, after it, the pointer that later iterations follow.
// output: 25500
#include <stdio.h>
enum { N = 256 };
double a[N][N], sum[N];
int widths[N], *links[N];
__attribute__((noinline)) void f(int n, int **out, int *const *first) {
  for (int i = 0; i < n; i++) {
    if (i > 0)
      for (int j = 0; j < **first; j++) sum[i] += a[j][i];
    out[i] = &widths[i];
  }
}
volatile int size = N;
int main(void) {
  for (int i = 0; i < N * N; i++) a[i / N][i % N] = 1;
  widths[0] = 100;
  f(size, links, links);
  double s = 0;
  for (int i = 0; i < N; i++) s += sum[i];
  printf("%.0f\n", s);
}
