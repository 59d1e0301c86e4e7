// An upper triangular matrix times a full one, in place, with flat indexing.
#include "kernel.h"

#ifndef SIZE
#define SIZE 570
#endif
#ifndef ROUNDS
#define ROUNDS 2
#endif

KERNEL void upperTimes(size_t n, const double *upper, double *x) {
  for (size_t row = 0; row < n; row++)
    for (size_t column = 0; column < n; column++) {
      double sum = 0;
      for (size_t k = row; k < n; k++)
        sum += upper[row * n + k] * x[k * n + column];
      x[row * n + column] = sum;
    }
}

int main(void) {
  size_t n = atRunTime(SIZE);
  double *upper = newDoubles(n * n, 1), *x = newDoubles(n * n, 2);
  for (int round = 0; round < ROUNDS; round++)
    upperTimes(n, upper, x);
  printChecksum(x, sizeof(double) * n * n);
  free(upper), free(x);
}
