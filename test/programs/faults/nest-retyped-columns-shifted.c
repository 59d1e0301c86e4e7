// Each element is read as an integer before a later column overwrites it as a float.
// output: 0 wrong
#include <stdio.h>
#include <stdlib.h>

__attribute__((noinline)) void shift(float *to, const int *from, int n) {
  for (int j = 0; j < n - 1; j++)
    for (int i = 1; i < n; i++)
      to[i * n + j] = from[(i - 1) * n + j + 1];
}

int main(void) {
  volatile int size = 200;
  int n = size, wrong = 0;
  void *volatile memory = malloc(n * n * sizeof(int));
  int *from = memory;
  for (int i = 0; i < n * n; i++)
    from[i] = i;
  shift(memory, memory, n);
  float *to = memory;
  for (int i = 1; i < n; i++)
    for (int j = 0; j < n - 1; j++)
      wrong += to[i * n + j] != (i - 1) * n + j + 1;
  printf("%d wrong\n", wrong);
}
