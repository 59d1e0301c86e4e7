// The expected cost of an optimal binary search tree. cost[i][j] is for the keys from i to j - 1, by length.
#include <float.h>
#include <stdio.h>
#include <stdlib.h>

void plan(int keys, const double *before, double *cost) {
  int width = keys + 1;
  for (int length = 1; length <= keys; length++)
    for (int i = 0; i <= keys - length; i++) {
      int j = i + length;
      double best = DBL_MAX;
      for (int root = i; root < j; root++) {
        double both = cost[i * width + root] + cost[(root + 1) * width + j];
        if (both < best)
          best = both;
      }
      cost[i * width + j] = best + before[j] - before[i];
    }
}

int main(int argc, char **argv) {
  int keys = argc > 1 ? atoi(argv[1]) : 1600;
  double *before = malloc(sizeof(double) * (keys + 1)), sum = 0;
  double *cost = calloc((size_t)(keys + 1) * (keys + 1), sizeof(double));
  before[0] = 0;
  for (int i = 0; i < keys; i++)
    before[i + 1] = before[i] + 1.0 / (1 + i * 61 % 257);
  plan(keys, before, cost);
  for (int i = 0; i <= keys; i++)
    sum += cost[i] + cost[i * (keys + 1) + keys];
  printf("%a\n", sum);
  free(before);
  free(cost);
}
