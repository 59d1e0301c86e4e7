// Cholesky's decomposition, column by column, into a second matrix.
#include "kernel.h"

#ifndef SIZE
#define SIZE 650
#endif
#ifndef ROUNDS
#define ROUNDS 4
#endif

KERNEL void decompose(long n, double a[n][n], double l[n][n]) {
  for (long j = 0; j < n; j++) {
    double square = a[j][j];
    for (long k = 0; k < j; k++)
      square -= l[j][k] * l[j][k];
    l[j][j] = sqrt(square);
    for (long i = j + 1; i < n; i++) {
      double sum = 0;
      for (long k = 0; k < j; k++)
        sum += l[i][k] * l[j][k];
      l[i][j] = (a[i][j] - sum) / l[j][j];
    }
  }
}

int main(void) {
  long n = atRunTime(SIZE);
  void *a = newDominant(n, 1), *l = calloc(n * n, sizeof(double));
  for (int round = 0; round < ROUNDS; round++)
    decompose(n, a, l);
  printChecksum(l, sizeof(double) * n * n);
  free(a), free(l);
}
