// A triangular solve, one right-hand side at a time, counting down.
#include "kernel.h"

#ifndef SIZE
#define SIZE 500
#endif
#ifndef ROUNDS
#define ROUNDS 3
#endif

KERNEL void solve(int n, int sides, double upper[n][n], double b[n][sides],
                  double x[n][sides]) {
  for (int side = 0; side < sides; side++)
    for (int i = n - 1; i >= 0; i--) {
      double rest = b[i][side];
      for (int k = i + 1; k < n; k++)
        rest -= upper[i][k] * x[k][side];
      x[i][side] = rest / upper[i][i];
    }
}

int main(void) {
  int n = atRunTime(SIZE);
  void *upper = newDominant(n, 1), *b = newDoubles(n * n, 2),
       *x = newDoubles(n * n, 3);
  for (int round = 0; round < ROUNDS; round++)
    solve(n, n, upper, b, x);
  printChecksum(x, sizeof(double) * n * n);
  free(upper), free(b), free(x);
}
