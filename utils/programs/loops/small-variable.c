// A small size that is known only at run time: many products of six by six.
#include "kernel.h"

#ifndef SIZE
#define SIZE 6
#endif
#ifndef ROUNDS
#define ROUNDS 1600000
#endif

KERNEL void addProduct(int n, double *out, const double *a, const double *b) {
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++)
      for (int k = 0; k < n; k++)
        out[i * n + j] += a[i * n + k] * b[k * n + j];
}

int main(void) {
  int n = atRunTime(SIZE), cells = n * n;
  double *out = newDoubles(16 * cells, 1), *in = newDoubles(16 * cells, 2);
  for (int round = 0; round < ROUNDS; round++)
    addProduct(n, out + round % 16 * cells, in + round % 8 * cells,
               in + round / 16 % 16 * cells);
  printChecksum(out, sizeof(double) * 16 * cells);
  free(out), free(in);
}
