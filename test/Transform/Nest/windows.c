// A loop over a window counts from zero before it moves. Outside its row's loop it
// would otherwise run through all windows, and leave that loop one iteration.
// RUN: %emit -g %s | %opt -passes='print<fixopt-bands>' -disable-output 2>&1 | FileCheck %s
// RUN: %executeboost,standalone %s
// RUN: %execute %s --modes=boost --options=-fixopt-loop-force=17
#include "Inputs/arrays.h"

#define KERNEL __attribute__((noinline))

// CHECK-LABEL: bands of 'moving':
// CHECK: [j - i]
// CHECK-SAME: [i]
KERNEL void moving(int n, int w, double *restrict to, const double *restrict from) {
  for (int i = 0; i < n; i++)
    for (int j = i; j < i + w; j++)
      to[i] += from[j];
}

// CHECK-LABEL: bands of 'blocks':
// CHECK-NOT: [j]
KERNEL void blocks(int n, double *restrict to, const double *restrict from) {
  for (int i = 0; i < n; i++)
    for (int j = 256 * i; j < 256 * i + 256; j++)
      to[i] += from[j];
}

// The subscripts are unimodular, but cannot be solved for one counter at a time.
// CHECK-LABEL: bands of 'lattice':
KERNEL void lattice(int n, double t[][N]) {
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++)
      t[2 * i + 3 * j + n][i + 2 * j] = t[i][j] + 1;
}

int main(void) {
  static volatile int one = 1;
  for (int w = 0; w < 40; w += 13)
    SHOW(moving(4000 * one, w, *a, *b));
  SHOW(blocks(19 * one, x, *b)), SHOW(lattice(9 * one, a));
}
