// Dynamic programming over intervals: the cheapest order to merge neighbours.
#include "kernel.h"

#ifndef SIZE
#define SIZE 900
#endif
#ifndef ROUNDS
#define ROUNDS 2
#endif

int cost[SIZE + 1][SIZE + 1], before[SIZE + 1];

KERNEL void plan(void) {
  for (int first = SIZE - 2; first >= 0; first--)
    for (int end = first + 2; end <= SIZE; end++) {
      int best = 1 << 30;
      for (int cut = first + 1; cut < end; cut++) {
        int both = cost[first][cut] + cost[cut][end];
        best = both < best ? both : best;
      }
      cost[first][end] = best + before[end] - before[first];
    }
}

int main(void) {
  for (int i = 0; i < SIZE; i++)
    before[i + 1] = before[i] + noise(i, 1) % 100;
  for (int round = 0; round < ROUNDS; round++)
    plan();
  printChecksum(cost, sizeof cost);
}
