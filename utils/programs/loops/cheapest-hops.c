// Dynamic programming: the cheapest routes with one more hop, a min-plus product.
#include "kernel.h"

#ifndef SIZE
#define SIZE 520
#endif
#ifndef ROUNDS
#define ROUNDS 2
#endif

KERNEL void extend(int n, int *next, const int *best, const int *fare) {
  for (int from = 0; from < n; from++)
    for (int to = 0; to < n; to++) {
      int cheapest = best[from * n + to];
      for (int via = 0; via < n; via++)
        if (best[from * n + via] + fare[via * n + to] < cheapest)
          cheapest = best[from * n + via] + fare[via * n + to];
      next[from * n + to] = cheapest;
    }
}

int main(void) {
  int n = atRunTime(SIZE);
  int *best = newInts(n * n, 1, 50000), *next = newInts(n * n, 2, 50000),
      *fare = newInts(n * n, 3, 50000);
  for (int round = 0; round < ROUNDS; round++) {
    extend(n, next, best, fare);
    memcpy(best, next, sizeof(int) * n * n);
  }
  printChecksum(best, sizeof(int) * n * n);
  free(best), free(next), free(fare);
}
