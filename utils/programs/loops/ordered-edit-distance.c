// Already in a good order: the table of edit distances, row by row.
#include "kernel.h"

#ifndef SIZE
#define SIZE 800
#endif
#ifndef ROUNDS
#define ROUNDS 100
#endif

KERNEL void align(int n, const int *a, const int *b, int table[n + 1][n + 1]) {
  for (int i = 0; i <= n; i++)
    table[i][0] = table[0][i] = i;
  for (int i = 1; i <= n; i++)
    for (int j = 1; j <= n; j++) {
      int best = table[i - 1][j - 1] + (a[i - 1] != b[j - 1]);
      if (table[i - 1][j] + 1 < best)
        best = table[i - 1][j] + 1;
      if (table[i][j - 1] + 1 < best)
        best = table[i][j - 1] + 1;
      table[i][j] = best;
    }
}

int main(void) {
  int n = atRunTime(SIZE);
  size_t bytes = sizeof(int) * (n + 1) * (n + 1);
  void *a = newInts(n, 1, 4), *b = newInts(n, 2, 4), *table = malloc(bytes);
  for (int round = 0; round < ROUNDS; round++)
    align(n, a, b, table);
  printChecksum(table, bytes);
  free(a), free(b), free(table);
}
