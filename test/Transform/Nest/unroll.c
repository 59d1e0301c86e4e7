// RUN: %emit -g %s | %remarks -passes=fixopt-ssa,fixopt-unroll 2>&1 | FileCheck %s
// RUN: %emit %s | %opt -passes=fixopt-ssa,fixopt-unroll -S | FileCheck %s --check-prefix=IR
// RUN: %execute %s --passes=fixopt-ssa,fixopt-unroll
#include "Inputs/arrays.h"

// One increment serves four trips, and a second loop does the rest.
// IR-LABEL: @prefix(
// IR-COUNT-4: fadd
// IR: add nsw i64 %{{.*}}, 4
// IR: fadd
// IR: add nsw i64 %{{.*}}, 1
void prefix(int n) {
  // CHECK: :[[@LINE+1]]:{{.*}} unrolled the innermost loop by 4
  for (int i = 1; i < n; i++)
    x[i] += x[i - 1];
}

void rows(int n) {
  // CHECK: :[[@LINE+1]]:{{.*}} unrolled and jammed loop 'i'
  for (int i = 0; i < n; i++)
    for (int j = 0; j <= i; j++)
      x[i] += a[i][j] * y[j];
}

// Jammed, a row would read what the row above has not yet written.
void wavefront(int n) {
  // CHECK-NOT: jammed
  // CHECK: :[[@LINE+1]]:{{.*}} unrolled the innermost loop
  for (int i = 1; i < n; i++)
    for (int j = 1; j < n - 1; j++)
      a[i][j] = a[i - 1][j + 1] + a[i][j - 1] / 4;
}

void search(void) {
  // CHECK: the loop has more than one way in or out
  for (int i = 0; i < N; i++)
    if ((x[i] += 1) > 9)
      return;
}

int main(void) {
  for (int n = 0; n < 11; n++)
    SHOW(prefix(n)), SHOW(rows(n)), SHOW(wavefront(n));
  SHOW(rows(N)), SHOW(search());
}
