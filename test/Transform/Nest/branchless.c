// A conditional store becomes unconditional only where the nest has written the
// element before. Elsewhere it may be read-only, or another thread's.
// RUN: %emit %s | %opt -passes=fixopt-ssa,fixopt-loop-nest -S | FileCheck %s
// RUN: %executeboost,standalone %s
#include "Inputs/arrays.h"

// CHECK-LABEL: @afterStore(
// CHECK: [[LESS:%.*]] = select i1 %{{.*}}, double %{{.*}}, double
__attribute__((noinline)) void afterStore(int n) {
  for (int j = 0; j < n; j++) {
    x[j] = 3;
    for (int i = 0; i < n; i++)
      if (a[i][j] < x[j])
        x[j] = a[i][j];
  }
}

// CHECK-LABEL: @onlyWhereLess(
// CHECK-NOT: select i1 %{{.*}}, double
// CHECK-LABEL: @main(
__attribute__((noinline)) void onlyWhereLess(int n, double *least) {
  for (int j = 0; j < n; j++)
    for (int i = 0; i < n; i++)
      if (a[i][j] < least[j])
        least[j] = a[i][j];
}

int main(void) {
  static const double lowest[N] = {[0 ... N - 1] = -1e9};
  static volatile int size = N;
  SHOW(afterStore(size)), SHOW(onlyWhereLess(size, x)), SHOW(onlyWhereLess(size, (double *)lowest));
}
