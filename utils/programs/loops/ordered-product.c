// Already in a good order: a matrix product whose inner loop walks along rows.
#include "kernel.h"

#ifndef SIZE
#define SIZE 520
#endif
#ifndef ROUNDS
#define ROUNDS 4
#endif

KERNEL void multiply(size_t n, double *restrict out, const double *restrict a,
                     const double *restrict b) {
  for (size_t i = 0; i < n; i++)
    for (size_t k = 0; k < n; k++) {
      double factor = a[i * n + k];
      for (size_t j = 0; j < n; j++)
        out[i * n + j] += factor * b[k * n + j];
    }
}

int main(void) {
  size_t n = atRunTime(SIZE);
  double *out = newDoubles(n * n, 1), *a = newDoubles(n * n, 2),
         *b = newDoubles(n * n, 3);
  for (int round = 0; round < ROUNDS; round++)
    multiply(n, out, a, b);
  printChecksum(out, sizeof(double) * n * n);
  free(out), free(a), free(b);
}
