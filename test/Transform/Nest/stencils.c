// What fixopt-loop-nest makes of stencils and tables.
// RUN: fixopt-cc -O3 -g -c %s -o /dev/null -Rpass=fixopt-loop-nest -fno-caret-diagnostics 2>&1 | FileCheck %s
// RUN: %executeboost,standalone %s
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

#define KERNEL __attribute__((noinline))

KERNEL void star(int n, int sweeps, double u[n][n]) {
  // CHECK-DAG: :[[@LINE+2]]:{{.*}} unrolled and jammed loop 'y' by {{[4-8]}}
  // CHECK-DAG: :[[@LINE+1]]:{{.*}} skewed loop 'x' by 'y'
  for (int s = 0; s < sweeps; s++)
    for (int y = 1; y < n - 1; y++)
      for (int x = 1; x < n - 1; x++)
        u[y][x] = (u[y - 1][x] + u[y][x - 1] + u[y][x + 1] + u[y + 1][x]) / 4;
}

// A single sweep has nothing to jam, so the passes are jammed.
KERNEL void line(int n, int passes, double *u) {
  // CHECK-DAG: :[[@LINE+2]]:{{.*}} skewed loop 'i' by 'pass'
  // CHECK-DAG: :[[@LINE+1]]:{{.*}} unrolled and jammed loop 'pass'
  for (int pass = 0; pass < passes; pass++)
    for (int i = 1; i < n - 1; i++)
      u[i] = (u[i - 1] + u[i] + u[i + 1]) * 0.3;
}

KERNEL double *swapped(int rows, int cols, int steps, double *now, double *next) {
  // CHECK-DAG: :[[@LINE+2]]:{{.*}} tiled loop 't' by
  // CHECK-DAG: :[[@LINE+1]]:{{.*}} interchanged loops 't', 'y', 'x' to 'y', 't', 'x'
  for (int t = 0; t < steps; t++) {
    for (int y = 1; y < rows - 1; y++)
      for (int x = 1; x < cols - 1; x++)
        next[y * cols + x] = (now[(y - 1) * cols + x] + now[(y + 1) * cols + x] + now[y * cols + x - 1]) * 0.3;
    double *old = now;
    now = next;
    next = old;
  }
  return now;
}

KERNEL void brackets(int n, int cost[n][n]) {
  // CHECK-DAG: :[[@LINE+1]]:{{.*}} reindexed loops 'length', 'i'
  for (int length = 1; length < n; length++)
    for (int i = 0; i + length < n; i++) {
      int j = i + length;
      cost[i][j] = INT_MAX;
      for (int k = i; k < j; k++) {
        int split = cost[i][k] + cost[k + 1][j] + (i ^ j);
        if (split < cost[i][j])
          cost[i][j] = split;
      }
    }
}

// The last step for each cell runs in the corner before the jammed loop.
KERNEL void tree(int n, double cost[n][n]) {
  // CHECK-DAG: :[[@LINE+1]]:{{.*}} unrolled and jammed loop 'root'
  for (int length = 1; length < n; length++)
    for (int i = 0; i + length < n; i++) {
      double best = 1e9;
      for (int root = i; root < i + length; root++) {
        double both = cost[i][root] + cost[root + 1][i + length];
        best = both < best ? both : best;
      }
      cost[i][i + length] = best + length * 0.1;
    }
}

static double *filled(size_t count) {
  double *cells = malloc((count + 1) * sizeof *cells);
  for (size_t i = 0; i < count; i++)
    cells[i] = i * 37 % 101 / 7.0;
  return cells;
}

typedef unsigned __attribute__((may_alias)) Word;
static void show(const void *cells, size_t bytes) {
  unsigned long digest = 0;
  for (size_t i = 0; i < bytes / 4; i++)
    digest = digest * 33 + ((const Word *)cells)[i];
  printf("%lx\n", digest);
}

int main(void) {
  static volatile int sizes[] = {0, 3, 41, 203, 2100};
  for (int s = 0; s < 5; s++) {
    int n = sizes[s];
    size_t cells = (size_t)n * n;
    double *a = filled(cells), *b = filled(cells);
    star(n, 2, (void *)a), line(n, 19, b), show(a, 8 * cells), show(b, 8 * n);
    show(swapped(n, n, 19, a, b), 8 * cells), show(a, 8 * cells);
    if (n < 1000) {
      int *cost = calloc(cells + 1, sizeof *cost);
      brackets(n, (void *)cost), show(cost, 4 * cells), free(cost);
      tree(n, (void *)a), show(a, 8 * cells);
    }
    free(a), free(b);
  }
}
