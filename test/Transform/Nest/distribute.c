// RUN: %emit -g %s | %remarks -passes=fixopt-ssa,fixopt-distribute 2>&1 | FileCheck %s
// RUN: %execute %s --passes=fixopt-ssa,fixopt-distribute
#include "Inputs/arrays.h"

void backwards(void) {
  // CHECK: :[[@LINE+1]]:{{.*}} distributed loop 'i'
  for (int i = 1; i < N; i++) {
    x[i] = y[i - 1] + 1;
    y[i] = z[i] * 2;
  }
}

void cycle(void) {
  // CHECK: :[[@LINE+1]]:{{.*}} left a loop nest
  for (int i = 1; i < N; i++) {
    x[i] = y[i - 1] + 1;
    y[i] = x[i] / 2;
  }
}

void accumulator(int n) {
  // CHECK: :[[@LINE+1]]:{{.*}} expanded 'sum' into an array
  for (int i = 0; i < n; i++) {
    double sum = 0;
    for (int j = 0; j < n; j++)
      sum += a[j][i];
    x[i] += 2 * sum;
  }
}

int main(void) { SHOW(backwards()), SHOW(cycle()), SHOW(accumulator(N)), SHOW(accumulator(-1)); }
