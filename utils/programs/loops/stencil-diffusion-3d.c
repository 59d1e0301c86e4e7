// A stencil in three dimensions: diffusion through a temporary array.
#include "kernel.h"

#ifndef SIZE
#define SIZE 70
#endif
#ifndef ROUNDS
#define ROUNDS 300
#endif

KERNEL void diffuse(int n, double u[n][n][n], double flow[n][n][n]) {
  for (int z = 1; z < n - 1; z++)
    for (int y = 1; y < n - 1; y++)
      for (int x = 1; x < n - 1; x++)
        flow[z][y][x] = u[z - 1][y][x] + u[z + 1][y][x] + u[z][y - 1][x] +
                        u[z][y + 1][x] + u[z][y][x - 1] + u[z][y][x + 1] -
                        6 * u[z][y][x];
  for (int z = 1; z < n - 1; z++)
    for (int y = 1; y < n - 1; y++)
      for (int x = 1; x < n - 1; x++)
        u[z][y][x] += 0.1 * flow[z][y][x];
}

int main(void) {
  int n = atRunTime(SIZE);
  void *u = newDoubles(n * n * n, 1), *flow = newDoubles(n * n * n, 2);
  for (int round = 0; round < ROUNDS; round++)
    diffuse(n, u, flow);
  printChecksum(u, sizeof(double) * n * n * n);
  free(u), free(flow);
}
