// A load or a division runs ahead of its nest only after the tests that make it safe.
// RUN: %emit -g %s | %remarks -passes=fixopt-ssa,fixopt-interchange 2>&1 | FileCheck %s
// RUN: %emit %s | %opt -passes=fixopt-ssa,fixopt-unroll -S | FileCheck %s --check-prefix=IR
// RUN: %execute %s --passes=fixopt-ssa,fixopt-distribute,fixopt-interchange
// RUN: %execute %s --passes=fixopt-ssa,fixopt-unroll
#include "Inputs/arrays.h"

// IR-LABEL: @chain(
// IR:       br i1 %{{.*}}, label %nest.test, label %nest.fallback
// IR:       [[LINK:%.*]] = load ptr, ptr %first
// IR-NOT:   load
// IR:       ptrtoint ptr %out
// IR-NOT:   load
// IR:       label %nest.fallback
// IR:       load i32, ptr [[LINK]]
void chain(int n, int **out, int *const *first, int *width) {
  for (int i = 0; i < n; i++) {
    out[i] = width;
    for (int j = 0; j < **first; j++)
      a[j][i] += 1;
  }
}

// IR-LABEL: @window(
// IR-NOT:   sdiv
// IR:       label %nest.fallback
// IR:       sdiv
void window(unsigned from, int total, int parts) {
  // CHECK: :[[@LINE+1]]:{{.*}} interchanged
  for (unsigned i = from; i < from + N; i++)
    for (int j = 0; j < total / parts; j++)
      a[j][i - from] += 1;
}

// The store follows the loop, and runs first only where that is skipped.
void storeAfter(int n, int *out, const int *parts) {
  for (int i = 0; i < n; i++) {
    for (int j = 0; j < N / *parts; j++)
      a[j][i] += 1;
    out[i] = 2;
  }
}

void storeOvertakes(int n, int *out, const int *parts) {
  for (int i = 0; i < n; i++) {
    if (i > 0)
      for (int j = 0; j < N / *parts; j++)
        a[j][i] += 1;
    // CHECK-NOT: a store may change
    // CHECK: :[[@LINE+1]]:{{.*}} a store may change what a load or a division in a limit or an address uses
    out[i] = 2;
  }
}

// The guards have a real solution for any n, but an integer one only for even n.
void halfway(int n, const int *width) {
  for (int i = 0; i < N; i++)
    for (int j = 0; j < N; j++)
      if (i == j)
        if (i + j == n)
          for (int k = 0; k < *width; k++)
            a[k][j] += 1;
}

int *links[N], cells[N], width = N, two = 2;
int main(void) {
  SHOW(chain(0, 0, 0, 0)), SHOW(chain(N, links, links, &width));
  SHOW(chain(N, links, &(int *){&two}, &width));
  SHOW(window(-3u, N, 0)), SHOW(window(9, N, 2));
  SHOW(storeAfter(N, cells, &two)), SHOW(storeAfter(0, 0, 0));
  cells[0] = 0;
  SHOW(storeOvertakes(N, cells, cells));
  SHOW(halfway(7, 0)), SHOW(halfway(8, &width));
}
