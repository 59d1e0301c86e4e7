// A store may give allocated memory a new type, so arrays of two types may overlap.
// output: 600 1200 120000
#include <stdio.h>
#include <stdlib.h>

__attribute__((noinline)) void sums(float *out, const int *in, int n) {
  for (int j = 0; j < n; j++) {
    float sum = 0;
    for (int i = 0; i < n; i++)
      sum += in[i * n + j];
    out[j] = sum;
  }
}

int main(void) {
  volatile int size = 200;
  int n = size;
  void *volatile memory = malloc(n * n * sizeof(int));
  int *in = memory;
  for (int i = 0; i < n * n; i++)
    in[i] = 3 * (i % n + 1);
  sums(memory, memory, n);
  float *out = memory;
  printf("%.0f %.0f %.0f\n", out[0], out[1], out[n - 1]);
}
