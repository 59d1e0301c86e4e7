// A scaled matrix product: variable-length arrays and a scalar accumulator.
#include "kernel.h"

#ifndef SIZE
#define SIZE 560
#endif
#ifndef ROUNDS
#define ROUNDS 1
#endif

KERNEL void multiply(int rows, int columns, int depth, double scale,
                     double out[rows][columns], double left[rows][depth],
                     double right[depth][columns]) {
  for (int i = 0; i < rows; i++)
    for (int j = 0; j < columns; j++) {
      double sum = 0;
      for (int k = 0; k < depth; k++)
        sum += left[i][k] * right[k][j];
      out[i][j] += scale * sum;
    }
}

int main(void) {
  int n = atRunTime(SIZE), m = n + 10, depth = n + 30;
  void *out = newDoubles(n * m, 1), *left = newDoubles(n * depth, 2),
       *right = newDoubles(depth * m, 3);
  for (int round = 0; round < ROUNDS; round++)
    multiply(n, m, depth, 0.7, out, left, right);
  printChecksum(out, sizeof(double) * n * m);
  free(out), free(left), free(right);
}
