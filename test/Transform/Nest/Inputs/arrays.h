// Arrays for the nests, and a digest of their exact bits.
#include <stdio.h>
#include <string.h>
#define N 70
double a[N][N], b[N][N], c[N][N], x[N], y[N], z[N];

__attribute__((optnone, noinline)) static void fill(void) {
  for (int i = 0; i < N; i++) {
    x[i] = i / 3.0, y[i] = 1.0 / (i + 1), z[i] = i % 7;
    for (int j = 0; j < N; j++)
      a[i][j] = (i * 7 + j) % 11 / 13.0, b[i][j] = (i + j * 3) % 17 / 19.0, c[i][j] = i - j / 7.0;
  }
}

__attribute__((optnone, noinline)) static void digest(const void *data, size_t size) {
  unsigned long hash = 0;
  for (size_t i = 0; i < size; i++)
    hash = hash * 31 + ((const unsigned char *)data)[i];
  printf("%lx ", hash);
}

#define SHOW(call)                                                             \
  (fill(), call, digest(a, sizeof a), digest(b, sizeof b), digest(c, sizeof c), \
   digest(x, sizeof x), digest(y, sizeof y), digest(z, sizeof z), puts(#call))
