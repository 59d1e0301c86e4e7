// RUN: %emit -g %s | %remarks -passes=fixopt-ssa,fixopt-fuse 2>&1 | FileCheck %s --implicit-check-not=fused
// RUN: %execute %s --passes=fixopt-ssa,fixopt-fuse
#include "Inputs/arrays.h"

void sumAndDifference(int n) {
  // CHECK: :[[@LINE+1]]:{{.*}} fused 2 loops
  for (int i = 0; i < n; i++)
    x[i] = y[i] + z[i];
  for (int i = 0; i < n; i++)
    z[i] = y[i] - z[i];
}

void readsAhead(void) {
  for (int i = 0; i < N - 1; i++)
    x[i] = y[i] + 1;
  for (int i = 0; i < N - 1; i++)
    z[i] = x[i + 1];
}

void otherLengths(int n, int m) {
  for (int i = 0; i < n; i++)
    x[i] = 1;
  for (int i = 0; i < m; i++)
    y[i] = 2;
}

int main(void) { SHOW(sumAndDifference(N)), SHOW(readsAhead()), SHOW(otherLengths(3, 9)); }
