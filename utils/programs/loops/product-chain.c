// A chain of two matrix products in fixed global arrays.
#include "kernel.h"

#ifndef SIZE
#define SIZE 450
#endif
#ifndef ROUNDS
#define ROUNDS 1
#endif

double a[SIZE][SIZE], b[SIZE][SIZE], c[SIZE][SIZE];
double ab[SIZE][SIZE], abc[SIZE][SIZE];

KERNEL void chain(void) {
  for (int i = 0; i < SIZE; i++)
    for (int j = 0; j < SIZE; j++) {
      ab[i][j] = 0;
      for (int k = 0; k < SIZE; k++)
        ab[i][j] += a[i][k] * b[k][j];
    }
  for (int i = 0; i < SIZE; i++)
    for (int j = 0; j < SIZE; j++)
      for (int k = 0; k < SIZE; k++)
        abc[i][j] += ab[i][k] * c[k][j];
}

int main(void) {
  fillDoubles(a, SIZE * SIZE, 1);
  fillDoubles(b, SIZE * SIZE, 2);
  fillDoubles(c, SIZE * SIZE, 3);
  for (int round = 0; round < ROUNDS; round++)
    chain();
  printChecksum(abc, sizeof abc);
}
