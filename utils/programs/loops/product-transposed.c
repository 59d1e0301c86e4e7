// The product of a transpose and a matrix; pointers and bounds are in structs.
#include "kernel.h"

#ifndef SIZE
#define SIZE 480
#endif
#ifndef ROUNDS
#define ROUNDS 1
#endif

struct Matrix {
  int rows, columns;
  float *cells;
};

KERNEL void addTransposeTimes(struct Matrix *out, const struct Matrix *a,
                              const struct Matrix *b) {
  for (int i = 0; i < a->columns; i++)
    for (int j = 0; j < b->columns; j++)
      for (int k = 0; k < a->rows; k++)
        out->cells[i * out->columns + j] +=
            a->cells[k * a->columns + i] * b->cells[k * b->columns + j];
}

int main(void) {
  int n = atRunTime(SIZE);
  struct Matrix out = {n, n, newFloats(n * n, 1)},
                a = {n + 20, n, newFloats((n + 20) * n, 2)},
                b = {n + 20, n, newFloats((n + 20) * n, 3)};
  for (int round = 0; round < ROUNDS; round++)
    addTransposeTimes(&out, &a, &b);
  printChecksum(out.cells, sizeof(float) * n * n);
  free(out.cells), free(a.cells), free(b.cells);
}
