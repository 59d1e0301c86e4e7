// A small size: many products of four by four matrices.
#include "kernel.h"

#ifndef SIZE
#define SIZE 4
#endif
#ifndef ROUNDS
#define ROUNDS 8000000
#endif

enum { Count = 64 };
float poses[Count][SIZE][SIZE], moved[Count][SIZE][SIZE];

KERNEL void compose(float out[SIZE][SIZE], float a[SIZE][SIZE],
                    float b[SIZE][SIZE]) {
  for (int i = 0; i < SIZE; i++)
    for (int j = 0; j < SIZE; j++) {
      float sum = 0;
      for (int k = 0; k < SIZE; k++)
        sum += a[i][k] * b[k][j];
      out[i][j] = sum;
    }
}

int main(void) {
  void *data = newFloats(Count * SIZE * SIZE, 1);
  memcpy(poses, data, sizeof poses);
  for (unsigned round = 0; round < ROUNDS; round++)
    compose(moved[round % Count], poses[round % Count],
            poses[round / Count % Count]);
  printChecksum(moved, sizeof moved);
  free(data);
}
