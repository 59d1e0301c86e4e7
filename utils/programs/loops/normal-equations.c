// A matrix times a vector, then its transpose times the residual.
#include "kernel.h"

#ifndef SIZE
#define SIZE 900
#endif
#ifndef ROUNDS
#define ROUNDS 90
#endif

KERNEL void descend(long n, const double *a, const double *b, double *x,
                    double *residual, double rate) {
  for (long i = 0; i < n; i++) {
    residual[i] = b[i];
    for (long j = 0; j < n; j++)
      residual[i] -= a[i * n + j] * x[j];
  }
  for (long j = 0; j < n; j++) {
    double slope = 0;
    for (long i = 0; i < n; i++)
      slope += a[i * n + j] * residual[i];
    x[j] += rate * slope;
  }
}

int main(void) {
  long n = atRunTime(SIZE);
  double *a = newDoubles(n * n, 1), *b = newDoubles(n, 2),
         *x = newDoubles(n, 3), *residual = newDoubles(n, 4);
  for (int round = 0; round < ROUNDS; round++)
    descend(n, a, b, x, residual, 0.5 / n);
  printChecksum(x, sizeof(double) * n);
  free(a), free(b), free(x), free(residual);
}
