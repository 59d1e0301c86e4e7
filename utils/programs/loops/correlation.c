// Pearson's correlation of a table's columns, from raw sums in fixed arrays.
#include "kernel.h"

#ifndef SIZE
#define SIZE 560
#endif
#ifndef ROUNDS
#define ROUNDS 1
#endif

enum { Samples = SIZE + 150 };
double table[Samples][SIZE], total[SIZE], spread[SIZE], pearson[SIZE][SIZE];

KERNEL void correlate(void) {
  for (int x = 0; x < SIZE; x++) {
    double sum = 0, squares = 0;
    for (int s = 0; s < Samples; s++) {
      sum += table[s][x];
      squares += table[s][x] * table[s][x];
    }
    total[x] = sum;
    spread[x] = sqrt(Samples * squares - sum * sum);
  }
  for (int x = 0; x < SIZE; x++)
    for (int y = x + 1; y < SIZE; y++) {
      double products = 0;
      for (int s = 0; s < Samples; s++)
        products += table[s][x] * table[s][y];
      pearson[x][y] =
          (Samples * products - total[x] * total[y]) / (spread[x] * spread[y]);
    }
}

int main(void) {
  fillDoubles(table, Samples * SIZE, 1);
  for (int round = 0; round < ROUNDS; round++)
    correlate();
  printChecksum(pearson, sizeof pearson);
}
