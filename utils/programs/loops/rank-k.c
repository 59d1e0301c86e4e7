// A symmetric rank-k update of a lower triangle, as dot products of rows.
#include "kernel.h"

#ifndef SIZE
#define SIZE 520
#endif
#ifndef ROUNDS
#define ROUNDS 4
#endif

KERNEL void update(int n, int rank, double weight, double c[n][n],
                   double a[n][rank]) {
  for (int i = 0; i < n; i++)
    for (int j = 0; j <= i; j++) {
      double dot = 0;
      for (int k = 0; k < rank; k++)
        dot += a[i][k] * a[j][k];
      c[i][j] -= weight * dot;
    }
}

int main(void) {
  int n = atRunTime(SIZE), rank = n - n / 4;
  void *c = newDoubles(n * n, 1), *a = newDoubles(n * rank, 2);
  for (int round = 0; round < ROUNDS; round++)
    update(n, rank, 0.3, c, a);
  printChecksum(c, sizeof(double) * n * n);
  free(c), free(a);
}
