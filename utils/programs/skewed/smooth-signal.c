// Many passes of a three-point filter over a signal, in place: each sample waits for the one before it.
#include <stdio.h>
#include <stdlib.h>

void smooth(double *signal, int count, int passes) {
  for (int pass = 0; pass < passes; pass++)
    for (int i = 1; i < count - 1; i++)
      signal[i] = 0.25 * signal[i - 1] + 0.5 * signal[i] + 0.25 * signal[i + 1];
}

int main(int argc, char **argv) {
  int count = argc > 1 ? atoi(argv[1]) : 100000;
  double *signal = malloc(sizeof(double) * count), sum = 0;
  for (int i = 0; i < count; i++)
    signal[i] = 1 + i % 977 * 0.01 + i * 31 % 17;
  smooth(signal, count, 2500);
  for (int i = 0; i < count; i++)
    sum += signal[i] * (1 + i % 5);
  printf("%a\n", sum);
  free(signal);
}
