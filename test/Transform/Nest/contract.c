// RUN: %emit -g %s | %remarks -passes=fixopt-ssa,fixopt-contract 2>&1 | FileCheck %s --implicit-check-not=contracted
// RUN: %emit %s | %opt -passes=fixopt-ssa,fixopt-contract,fixopt-dce -S | FileCheck %s --check-prefix=IR
// RUN: %execute %s --passes=fixopt-ssa,fixopt-contract
#include "Inputs/arrays.h"
#include <stdlib.h>

// IR-LABEL: @temporary(
// IR-NOT: call {{.*}}@malloc
// IR: ret void
void temporary(size_t n) {
  double *t = malloc(n * sizeof *t);
  // CHECK: :[[@LINE+1]]:{{.*}} contracted a temporary array to a scalar
  for (size_t i = 0; i < n; i++)
    t[i] = y[i] * 3;
  for (size_t i = 0; i < n; i++)
    x[i] = t[i] + t[i] * z[i];
  free(t);
}

// IR-LABEL: @readLater(
// IR: call {{.*}}@malloc
void readLater(size_t n) {
  double *t = malloc(n * sizeof *t);
  for (size_t i = 0; i < n; i++)
    t[i] = y[i] * 3;
  for (size_t i = 0; i < n; i++)
    x[i] = t[i];
  z[0] = t[1];
  free(t);
}

void reversed(void) {
  double t[N];
  for (int i = 0; i < N; i++)
    t[i] = y[i] * 3;
  for (int i = 0; i < N; i++)
    x[i] = t[N - 1 - i];
}

int main(void) { SHOW(temporary(N)), SHOW(temporary(0)), SHOW(readLater(N)), SHOW(reversed()); }
