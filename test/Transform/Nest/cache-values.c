// RUN: %emit -g %s | %remarks -passes=fixopt-ssa,fixopt-cache-values 2>&1 | FileCheck %s --implicit-check-not=cached
// RUN: %emit -g %s | %remarks -passes=fixopt-ssa,fixopt-cache-values,fixopt-interchange 2>&1 | FileCheck %s --check-prefix=BLOCKED
// RUN: %execute %s --passes=fixopt-ssa,fixopt-cache-values
#include "Inputs/arrays.h"

// With the cell in a register, the loops are no longer perfectly nested.
// BLOCKED-NOT: interchanged
// BLOCKED: left a loop nest
// BLOCKED-NOT: interchanged
void product(int n) {
  // CHECK: :[[@LINE+1]]:{{.*}} cached array cells in registers
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++) {
      c[i][j] = 0;
      for (int k = 0; k < n; k++)
        c[i][j] += a[i][k] * b[k][j];
    }
}

void mayOverlap(int n, double *sum, double *from) {
  // CHECK: :[[@LINE+1]]:{{.*}} cached array cells in registers
  for (int i = 0; i < n; i++)
    *sum += from[i];
}

void sometimesTheSame(int k) {
  // CHECK: :[[@LINE+1]]:{{.*}} no cell can stay in a register
  for (int i = 0; i < N; i++)
    x[k] += x[i];
}

int main(void) {
  SHOW(product(N)), SHOW(sometimesTheSame(9));
  SHOW(mayOverlap(N, x, y)), SHOW(mayOverlap(N, x + 5, x)), SHOW(mayOverlap(0, 0, 0));
}
