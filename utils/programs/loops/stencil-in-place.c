// A stencil that overwrites its input: successive over-relaxation.
#include "kernel.h"

#ifndef SIZE
#define SIZE 500
#endif
#ifndef ROUNDS
#define ROUNDS 200
#endif

double plate[SIZE][SIZE];

KERNEL void relax(int sweeps) {
  for (int sweep = 0; sweep < sweeps; sweep++)
    for (int y = 1; y < SIZE - 1; y++)
      for (int x = 1; x < SIZE - 1; x++) {
        double around = plate[y - 1][x] + plate[y + 1][x] + plate[y][x + 1] +
                        plate[y][x - 1];
        plate[y][x] = 0.3 * around - 0.2 * plate[y][x];
      }
}

int main(void) {
  fillDoubles(plate, SIZE * SIZE, 1);
  relax(atRunTime(ROUNDS));
  printChecksum(plate, sizeof plate);
}
