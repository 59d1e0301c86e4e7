// RUN: %emit -g %s | %remarks -passes=fixopt-ssa,fixopt-tile 2>&1 | FileCheck %s --implicit-check-not=tiled
// RUN: %execute %s --passes=fixopt-ssa,fixopt-tile
#include "Inputs/arrays.h"

void transpose(int n) {
  // CHECK: :[[@LINE+2]]:{{.*}} tiled loop 'i' by 32
  // CHECK: :[[@LINE+1]]:{{.*}} tiled loop 'j' by 32
  for (int i = 0; i < n; i++)
    for (int j = i; j < n; j++)
      a[i][j] = b[j][i];
}

void wavefront(int n) {
  for (int i = 1; i < n; i++)
    for (int j = 0; j < n - 1; j++)
      a[i][j] += a[i - 1][j + 1];
}

int main(void) { SHOW(transpose(N)), SHOW(transpose(32)), SHOW(transpose(33)), SHOW(transpose(0)), SHOW(wavefront(N)); }
