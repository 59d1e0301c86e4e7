// Modified Gram-Schmidt, which makes a matrix's columns orthonormal in place.
#include "kernel.h"

#ifndef SIZE
#define SIZE 500
#endif
#ifndef ROUNDS
#define ROUNDS 1
#endif

KERNEL void orthonormalise(size_t height, size_t width, double *v) {
  for (size_t done = 0; done < width; done++) {
    double square = 0;
    for (size_t r = 0; r < height; r++)
      square += v[r * width + done] * v[r * width + done];
    double length = sqrt(square);
    for (size_t r = 0; r < height; r++)
      v[r * width + done] /= length;
    for (size_t c = done + 1; c < width; c++) {
      double shadow = 0;
      for (size_t r = 0; r < height; r++)
        shadow += v[r * width + done] * v[r * width + c];
      for (size_t r = 0; r < height; r++)
        v[r * width + c] -= shadow * v[r * width + done];
    }
  }
}

int main(void) {
  size_t width = atRunTime(SIZE), height = width + 50;
  double *v = newDoubles(height * width, 1);
  for (int round = 0; round < ROUNDS; round++)
    orthonormalise(height, width, v);
  printChecksum(v, sizeof(double) * height * width);
  free(v);
}
