// The table lies in an aligned pool, and is converted in place.
// output: 600 1200 120000
#include <cstdio>
#include <new>
enum { N = 200 };
static struct alignas(64) Pool { unsigned char bytes[N * N * 4]; } pool;
static int pick[N][N];
__attribute__((noinline)) static void sums(float *out, int n) {
  const int *in = (const int *)pool.bytes;
  for (int j = 0; j < n; j++) { float sum = 0; for (int i = 0; i < n; i++) sum += in[pick[i][j]]; new (out + j) float(sum); }
}
int main() { volatile int size = N; int n = size; void *volatile m = pool.bytes; int *in = (int *)m;
  for (int i = 0; i < n * n; i++) new (in + i) int(3 * (i % n + 1)), pick[i / n][i % n] = i;
  sums((float *)m, n); float *out = (float *)m; printf("%.0f %.0f %.0f\n", out[0], out[1], out[n - 1]); }
