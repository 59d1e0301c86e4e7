// A stencil in two dimensions: Jacobi steps between two std::vectors.
#include "kernel.h"
#include <vector>

#ifndef SIZE
#define SIZE 400
#endif
#ifndef ROUNDS
#define ROUNDS 1400
#endif

using Grid = std::vector<double>;

KERNEL void relax(size_t n, Grid &next, const Grid &now, const Grid &charge) {
  for (size_t y = 1; y + 1 < n; y++)
    for (size_t x = 1; x + 1 < n; x++)
      next[y * n + x] =
          (now[(y - 1) * n + x] + now[(y + 1) * n + x] + now[y * n + x - 1] +
           now[y * n + x + 1] + charge[y * n + x]) / 4;
}

int main() {
  size_t n = atRunTime(SIZE);
  Grid now(n * n), next(n * n), charge(n * n);
  fillDoubles(charge.data(), n * n, 1);
  for (int round = 0; round < ROUNDS; round++) {
    relax(n, next, now, charge);
    now.swap(next);
  }
  printChecksum(now.data(), sizeof(double) * n * n);
}
