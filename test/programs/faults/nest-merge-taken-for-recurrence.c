// A merge is not the end of a later loop's recurrence, though both have the same two values.
// output: 1280 587776
#include <stdio.h>
enum { N = 256 };
int a[N][N], out[N], hit[N], flag[N];
__attribute__((noinline)) void f(int n, int lo, int hi) {
  for (int i = 0; i < n; i++) {
    int v = lo;
    if (flag[i]) { hit[i] = 1; v = hi; }
    out[i] = v;
    int w = lo, j = 0;
    do { a[j][i] += w; w = hi; } while (++j < n);
  }
}
volatile int size = N, one = 1, nine = 9;
int main(void) {
  for (int i = 0; i < N; i++) flag[i] = i & 1;
  f(size, one, nine);
  long s = 0, t = 0;
  for (int i = 0; i < N; i++) { s += out[i]; for (int j = 0; j < N; j++) t += a[i][j]; }
  printf("%ld %ld\n", s, t);
}
