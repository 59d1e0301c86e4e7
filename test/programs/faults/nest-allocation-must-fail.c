// A request for more than any machine has still fails once its array is contracted.
// output: 0 -1 -1
#include <stdio.h>
#include <stdlib.h>

__attribute__((noinline)) int scale(double *restrict out, const double *restrict in, long n) {
  double *t = malloc(n * sizeof *t);
  if (!t)
    return -1;
  for (long i = 0; i < n; i++)
    t[i] = in[i] * 3;
  for (long i = 0; i < n; i++)
    out[i] = t[i] + 1;
  free(t);
  return 0;
}

double in[100], out[100];
volatile long sizes[] = {100, -1, 1L << 58};

int main(void) {
  int fits = scale(out, in, sizes[0]), negative = scale(out, in, sizes[1]);
  printf("%d %d %d\n", fits, negative, scale(out, in, sizes[2]));
}
