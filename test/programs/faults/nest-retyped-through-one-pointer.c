// Type tags must not let a load pass the store that gives its element a new type.
// output: 0 wrong
#include <stdio.h>
#include <stdlib.h>

__attribute__((noinline)) void sums(void *memory, int n) {
  float *out = memory;
  const int *in = memory;
  for (int j = 0; j < n; j++)
    for (int i = 0; i < n - 1; i++)
      out[i * n + j] = in[(i + 1) * n + j] + 0.5f;
}

int main(void) {
  volatile int size = 200;
  int n = size, wrong = 0;
  void *volatile memory = malloc(n * n * sizeof(int));
  int *from = memory;
  for (int i = 0; i < n * n; i++)
    from[i] = i;
  sums(memory, n);
  float *to = memory;
  for (int i = 0; i < n * (n - 1); i++)
    wrong += to[i] != i + n + 0.5f;
  printf("%d wrong\n", wrong);
}
