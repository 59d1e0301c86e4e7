// A signed hash of the coordinates wraps, and its sign chooses a value.
// output: 32385 3276662 1914
#include <stdio.h>
enum { N = 256 };
int a[N][N]; long b[N][N];
__attribute__((noinline)) void f(int n, int seed) {
  for (int x = 0; x < n; x++)
    for (int y = 0; y < n; y++) {
      int h = x * 73856093 + y * 19349663 + seed;
      if (h < 0) a[y][x] += 1;
    }
}
__attribute__((noinline)) void g(int n, int seed) {
  for (int x = 0; x < n; x++)
    for (int y = 0; y < n; y++) {
      int h = x * 73856093 + y * 19349663 + seed;
      h %= 101; if (h < 0) h += 101;
      a[y][x] += h;
    }
}
__attribute__((noinline)) void k(int n, int seed) {
  for (int x = 0; x < n; x++)
    for (int y = 0; y < n; y++) {
      int h = x * 7385609 + y * 1934966 + seed;
      if (h < 0) a[y][x] += 1;
    }
}
long sum(void) { long s = 0; for (int i = 0; i < N * N; i++) s += a[i / N][i % N], a[i / N][i % N] = 0; return s; }
volatile int size = N;
int main(void) { f(size, size); printf("%ld ", sum()); g(size, size); printf("%ld ", sum()); k(size, size); printf("%ld\n", sum()); }
