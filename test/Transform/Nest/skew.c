// RUN: %emit -g %s | %remarks -passes=fixopt-ssa,fixopt-skew 2>&1 | FileCheck %s
// RUN: %execute %s --passes=fixopt-ssa,fixopt-skew
// RUN: %execute %s --passes=fixopt-ssa,fixopt-skew,fixopt-tile
#include "Inputs/arrays.h"

void upperRight(int n) {
  // CHECK: :[[@LINE+1]]:{{.*}} skewed loop 'j' by 'i'
  for (int i = 1; i < n; i++)
    for (int j = 1; j < n - 1; j++)
      a[i][j] += (a[i - 1][j + 1] - a[i][j - 1]) / 2;
}

void twoSweeps(int n, int steps) {
  // CHECK: :[[@LINE+4]]:{{.*}} skewed loop 'i' by 't'
  // CHECK: skewed loop 'j' by 't'
  // CHECK-NEXT: shifted loop 'j' by
  // CHECK-NEXT: fused 2 loops
  for (int t = 0; t < steps; t++) {
    for (int i = 1; i < n - 1; i++)
      y[i] = (x[i - 1] + x[i + 1]) / 2;
    y[n - 1] = y[0] + 1;
    for (int j = 1; j < n - 1; j++)
      x[j] = (y[j - 1] + y[j + 1]) / 2;
  }
}

// The distance in j is negative and has no bound, so no skew would do.
void halves(int n) {
  // CHECK: :[[@LINE+1]]:{{.*}} reversed loop 'j'
  for (int i = 1; i < n; i++)
    for (int j = 0; j < n / 2; j++)
      a[i][j] = a[i - 1][2 * j] + 1;
}

void neighbours(int n) {
  // CHECK: :[[@LINE+1]]:{{.*}} made a wavefront of loops 'i' and 'j'
  for (int i = 1; i < n; i++)
    for (int j = 1; j < n; j++)
      a[i][j] = (a[i - 1][j] + a[i][j - 1]) / 2;
}

void byLength(int n) {
  // CHECK: :[[@LINE+1]]:{{.*}} reindexed loops 'length', 'i' by the rows and columns of their table
  for (int length = 1; length < n; length++)
    for (int i = 0; i + length < n; i++)
      for (int k = 0; k < length; k++)
        a[i][i + length] += (a[i][i + k] - a[i + k + 1][i + length]) / 64;
}

// Each row needs the whole row before it, from either end.
void mirrored(int n) {
  // CHECK: :[[@LINE+1]]:{{.*}} left a loop nest
  for (int i = 1; i < n; i++)
    for (int j = 0; j < n; j++)
      a[i][j] = a[i - 1][n - 1 - j] / 2 + a[i - 1][j] / 4;
}

// The terms of a floating-point sum keep their order.
void residual(int n, int steps) {
  double sum = 0;
  // CHECK: :[[@LINE+1]]:{{.*}} left a loop nest
  for (int t = 0; t < steps; t++)
    for (int i = 1; i < n - 1; i++)
      sum += x[i] = (x[i - 1] + x[i + 1]) / 2;
  y[0] = sum;
}

static void all(int n) {
  SHOW(upperRight(n)), SHOW(twoSweeps(n, n % 7)), SHOW(halves(n)), SHOW(neighbours(n));
  SHOW(byLength(n)), SHOW(mirrored(n)), SHOW(residual(n, 3));
}

int main(void) { all(N), all(33), all(4), all(3), all(2), all(1); }
