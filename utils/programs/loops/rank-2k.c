// A symmetric rank-2k update of an upper triangle, from columns of fixed arrays.
#include "kernel.h"

#ifndef SIZE
#define SIZE 470
#endif
#ifndef ROUNDS
#define ROUNDS 1
#endif

static double c[SIZE][SIZE], u[SIZE][SIZE], v[SIZE][SIZE];

KERNEL void update(void) {
  for (int i = 0; i < SIZE; i++)
    for (int j = i; j < SIZE; j++)
      for (int k = 0; k < SIZE; k++)
        c[i][j] += u[k][i] * v[k][j] + v[k][i] * u[k][j];
}

int main(void) {
  fillDoubles(u, SIZE * SIZE, 1);
  fillDoubles(v, SIZE * SIZE, 2);
  for (int round = 0; round < ROUNDS; round++)
    update();
  printChecksum(c, sizeof c);
}
