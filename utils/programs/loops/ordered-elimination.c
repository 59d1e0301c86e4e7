// Already in a good order: Gaussian elimination by row operations.
#include "kernel.h"

#ifndef SIZE
#define SIZE 1000
#endif
#ifndef ROUNDS
#define ROUNDS 1
#endif

KERNEL void eliminate(int n, double a[n][n]) {
  for (int pivot = 0; pivot < n - 1; pivot++)
    for (int row = pivot + 1; row < n; row++) {
      double factor = a[row][pivot] /= a[pivot][pivot];
      for (int column = pivot + 1; column < n; column++)
        a[row][column] -= factor * a[pivot][column];
    }
}

int main(void) {
  int n = atRunTime(SIZE);
  for (int round = 0; round < ROUNDS; round++) {
    void *a = newDominant(n, round);
    eliminate(n, a);
    printChecksum(a, sizeof(double) * n * n);
    free(a);
  }
}
