// RUN: %emit -g %s | %remarks -passes=fixopt-ssa,fixopt-unswitch 2>&1 | FileCheck %s --implicit-check-not=unswitched
// RUN: %execute %s --passes=fixopt-ssa,fixopt-unswitch
#include "Inputs/arrays.h"

void fixed(int n, int adds) {
  // CHECK: :[[@LINE+1]]:{{.*}} unswitched
  for (int i = 0; i < n; i++)
    if (adds)
      x[i] += y[i];
    else
      z[i] = 0;
}

void changing(int n) {
  for (int i = 0; i < n; i++)
    if (x[0] < 5)
      x[i] += 7;
}

int main(void) { SHOW(fixed(N, 0)), SHOW(fixed(N, 1)), SHOW(fixed(0, 1)), SHOW(changing(N)); }
