// The two sizes of a contracted calloc fail together, even where their product wraps.
// output: 1 0
#include <stdio.h>
#include <stdlib.h>

__attribute__((noinline)) int scale(double *restrict out, const double *restrict in, size_t n) {
  double *t = calloc(n, sizeof *t);
  if (t != NULL) {
    for (size_t i = 0; i < n; i++)
      t[i] = in[i] * 3;
    for (size_t i = 0; i < n; i++)
      out[i] = t[i] + 1;
    free(t);
    return 1;
  }
  return 0;
}

double in[100], out[100];
volatile size_t sizes[] = {100, (size_t)-1 / sizeof(double) + 2};

int main(void) {
  int fits = scale(out, in, sizes[0]);
  printf("%d %d\n", fits, scale(out, in, sizes[1]));
}
