// A table is read as integers before floats overwrite it, and has no extent to test.
// output: 600 1200
#include <stdio.h>
#include <stdlib.h>
int order[200];
__attribute__((noinline)) void sums(float *restrict copy, float *out, const int *in, int n) {
  for (int j = 0; j < n; j++) {
    float sum = 0;
    for (int i = 0; i < n; i++)
      sum += in[order[i] * n + j] + copy[i * n + j];
    out[j] = sum;
  }
}
int main(void) {
  volatile int size = 200;
  int n = size;
  void *volatile memory = malloc(n * n * sizeof(int));
  int *in = memory;
  for (int i = 0; i < n * n; i++)
    in[i] = 3 * (i % n + 1), order[i % n] = i % n;
  sums(calloc(n * n, 4), memory, memory, n);
  float *out = memory;
  printf("%.0f %.0f\n", out[0], out[1]);
}
