// A product with a symmetric matrix of which only the lower half is stored.
#include "kernel.h"

#ifndef SIZE
#define SIZE 500
#endif
#ifndef ROUNDS
#define ROUNDS 1
#endif

KERNEL void symmetricTimes(long n, double *out, const double *lower,
                           const double *b) {
  for (long i = 0; i < n; i++)
    for (long j = 0; j < n; j++) {
      double sum = out[i * n + j];
      for (long k = 0; k < n; k++)
        if (k <= i)
          sum += lower[i * n + k] * b[k * n + j];
        else
          sum += lower[k * n + i] * b[k * n + j];
      out[i * n + j] = sum;
    }
}

int main(void) {
  long n = atRunTime(SIZE);
  double *out = newDoubles(n * n, 1), *lower = newDoubles(n * n, 2),
         *b = newDoubles(n * n, 3);
  for (int round = 0; round < ROUNDS; round++)
    symmetricTimes(n, out, lower, b);
  printChecksum(out, sizeof(double) * n * n);
  free(out), free(lower), free(b);
}
