// A stencil of three by three weights over an image, row by row.
#include "kernel.h"

#ifndef SIZE
#define SIZE 700
#endif
#ifndef ROUNDS
#define ROUNDS 400
#endif

KERNEL void filter(long width, long height, float *to, const float *from,
                   const float weights[3][3]) {
  for (long y = 1; y < height - 1; y++)
    for (long x = 1; x < width - 1; x++) {
      float value = 0;
      for (int dy = -1; dy <= 1; dy++)
        for (int dx = -1; dx <= 1; dx++)
          value += weights[dy + 1][dx + 1] * from[(y + dy) * width + x + dx];
      to[y * width + x] = value < 0 ? 0 : value;
    }
}

int main(void) {
  static const float weights[3][3] = {
      {-.1f, -.2f, -.1f}, {-.2f, 2.2f, -.2f}, {-.1f, -.2f, -.1f}};
  long n = atRunTime(SIZE);
  float *from = newFloats(n * n, 1), *to = newFloats(n * n, 2);
  for (int round = 0; round < ROUNDS; round++)
    filter(n, n, to, from, weights);
  printChecksum(to, sizeof(float) * n * n);
  free(from), free(to);
}
