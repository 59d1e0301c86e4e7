// A vertical image filter, column by column, that clamps its result.
#include "kernel.h"

#ifndef SIZE
#define SIZE 1000
#endif
#ifndef ROUNDS
#define ROUNDS 30
#endif

struct Image {
  int width, height;
  float *pixels;
};

KERNEL void blur(struct Image *to, const struct Image *from,
                 const float *weights, int taps) {
  for (int x = 0; x < from->width; x++)
    for (int y = 0; y <= from->height - taps; y++) {
      float value = 0;
      for (int t = 0; t < taps; t++)
        value += weights[t] * from->pixels[(y + t) * from->width + x];
      if (value > 1)
        value = 1;
      to->pixels[y * to->width + x] = value;
    }
}

int main(void) {
  static const float weights[] = {.05f, .12f, .23f, .3f, .23f, .12f, .05f};
  int n = atRunTime(SIZE);
  struct Image a = {n, n, newFloats(n * n, 1)}, b = {n, n, newFloats(n * n, 2)};
  for (int round = 0; round < ROUNDS; round++)
    blur(&b, &a, weights, atRunTime(7));
  printChecksum(b.pixels, sizeof(float) * n * n);
  free(a.pixels), free(b.pixels);
}
