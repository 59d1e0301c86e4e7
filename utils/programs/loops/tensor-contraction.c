// A tensor of order three contracted with a matrix over its middle index.
#include "kernel.h"

#ifndef SIZE
#define SIZE 70
#endif
#ifndef ROUNDS
#define ROUNDS 9
#endif

KERNEL void contract(int n, double out[n][n][n], double tensor[n][n][n],
                     double factor[n][n]) {
  for (int a = 0; a != n; a++)
    for (int b = 0; b != n; b++)
      for (int c = 0; c != n; c++)
        for (int m = 0; m != n; m++)
          out[a][b][c] += factor[b][m] * tensor[a][m][c];
}

int main(void) {
  int n = atRunTime(SIZE);
  void *out = newDoubles(n * n * n, 1), *tensor = newDoubles(n * n * n, 2),
       *factor = newDoubles(n * n, 3);
  for (int round = 0; round < ROUNDS; round++)
    contract(n, out, tensor, factor);
  printChecksum(out, sizeof(double) * n * n * n);
  free(out), free(tensor), free(factor);
}
