// RUN: fixopt-cc -O3 -g -c %s -o /dev/null -Rpass=fixopt-loop-nest -Rpass-missed=fixopt-loop-nest \
// RUN:   -fno-caret-diagnostics 2>&1 | FileCheck %s
// RUN: %executeboost,standalone %s
#include "Inputs/arrays.h"
#include <math.h>

#define KERNEL __attribute__((noinline))

KERNEL void product(int n, double *out, double *left, double *right) {
  // CHECK-DAG: :[[@LINE+3]]:{{.*}} interchanged loops 'i', 'j', 'k' to 'i', 'k', 'j'
  // CHECK-DAG: :[[@LINE+2]]:{{.*}} unrolled and jammed loop 'k'
  // CHECK-DAG: :[[@LINE+1]]:{{.*}} tiled loop 'k'
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++) {
      double sum = 0;
      for (int k = 0; k < n; k++)
        sum += left[i * n + k] * right[k * n + j];
      out[i * n + j] = sum;
    }
}

KERNEL void good(int n) {
  // CHECK-DAG: :[[@LINE+1]]:{{.*}} no other order promises to be faster
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++)
      a[i][j] += b[i][j];
}

// LLVM unrolls the window and vectorises the loop around it.
KERNEL void window(int n, double *to, double *from) {
  // CHECK-DAG: :[[@LINE+1]]:{{.*}} no other order promises to be faster
  for (int i = 0; i < n; i++) {
    double sum = 0;
    for (int t = 0; t < 3; t++)
      sum += from[i + t] * y[t];
    to[i] = sum < 0 ? 0 : sum;
  }
}

KERNEL void insideACall(int n) {
  for (int k = 0; k < n; k++) {
    // CHECK-DAG: :[[@LINE+1]]:{{.*}} it calls 'sqrt'
    x[k] = sqrt(x[k]);
    // CHECK-DAG: :[[@LINE+1]]:{{.*}} interchanged loops 'j', 'i' to 'i', 'j'
    for (int j = k; j < n; j++)
      for (int i = n - 1; i >= 0; i--)
        a[i][j] -= x[k];
  }
}

// The diagonal's stride is no row length.
KERNEL void decompose(int n, double *m) {
  // CHECK-DAG: :[[@LINE+1]]:{{.*}} interchanged loops 'i', 'j', 'k' to
  for (int i = 0; i < n; i++)
    for (int j = 0; j < i; j++) {
      for (int k = 0; k < j; k++)
        m[i * n + j] -= m[i * n + k] * m[k * n + j];
      m[i * n + j] /= m[j * n + j] + 100;
    }
}

int main(void) {
  static volatile int sizes[] = {N, 17, 3, 0};
  for (int s = 0; s < 4; s++) {
    int n = sizes[s];
    SHOW(product(n, *c, *a, *b)), SHOW(product(n, *a, *a, *b)), SHOW(good(n));
    SHOW(window(n, *a, *b)), SHOW(insideACall(n)), SHOW(decompose(n, *a));
  }
}
