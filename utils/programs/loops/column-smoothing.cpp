// A recursive image filter that runs down each column and back up.
#include "kernel.h"
#include <vector>

#ifndef SIZE
#define SIZE 1000
#endif
#ifndef ROUNDS
#define ROUNDS 30
#endif

KERNEL void smooth(std::vector<float> &image, long width, long height,
                   float keep) {
  for (long x = 0; x < width; x++) {
    for (long y = 1; y < height; y++)
      image[y * width + x] = (1 - keep) * image[y * width + x] +
                             keep * image[(y - 1) * width + x];
    for (long y = height - 2; y >= 0; y--)
      image[y * width + x] = (1 - keep) * image[y * width + x] +
                             keep * image[(y + 1) * width + x];
  }
}

int main() {
  long n = atRunTime(SIZE);
  std::vector<float> image(n * n);
  for (size_t i = 0; i < image.size(); i++)
    image[i] = noise(i, 1) + 1;
  for (int round = 0; round < ROUNDS; round++)
    smooth(image, n, n, 0.3f);
  printChecksum(image.data(), sizeof(float) * image.size());
}
