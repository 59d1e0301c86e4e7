// A stencil in one dimension: a vibrating string, by leapfrog steps.
#include "kernel.h"

#ifndef SIZE
#define SIZE 4000
#endif
#ifndef ROUNDS
#define ROUNDS 60000
#endif

KERNEL void vibrate(int steps, int n, double *height, double *speed) {
  for (int step = 0; step < steps; step++) {
    for (int i = 1; i <= n - 2; i++)
      speed[i] += 0.2 * (height[i - 1] - 2 * height[i] + height[i + 1]);
    for (int i = 1; i <= n - 2; i++)
      height[i] += speed[i];
  }
}

int main(void) {
  int n = atRunTime(SIZE);
  double *height = newDoubles(n, 1), *speed = newDoubles(n, 2);
  vibrate(atRunTime(ROUNDS), n, height, speed);
  printChecksum(height, sizeof(double) * n);
  free(height), free(speed);
}
