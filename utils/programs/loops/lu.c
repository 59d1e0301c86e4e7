// Doolittle's LU decomposition in place: a row of U, then a column of L.
#include "kernel.h"

#ifndef SIZE
#define SIZE 800
#endif
#ifndef ROUNDS
#define ROUNDS 1
#endif

KERNEL void decompose(int n, double *a) {
  for (int p = 0; p < n; p++) {
    for (int j = p; j < n; j++)
      for (int k = 0; k < p; k++)
        a[p * n + j] -= a[p * n + k] * a[k * n + j];
    for (int i = p + 1; i < n; i++) {
      double rest = a[i * n + p];
      for (int k = 0; k < p; k++)
        rest -= a[i * n + k] * a[k * n + p];
      a[i * n + p] = rest / a[p * n + p];
    }
  }
}

int main(void) {
  int n = atRunTime(SIZE);
  for (int round = 0; round < ROUNDS; round++) {
    double *a = newDominant(n, round);
    decompose(n, a);
    printChecksum(a, sizeof(double) * n * n);
    free(a);
  }
}
