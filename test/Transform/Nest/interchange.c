// RUN: %emit -g %s | %remarks -passes=fixopt-ssa,fixopt-interchange 2>&1 | FileCheck %s
// RUN: %emit -g %s | %remarks -passes=fixopt-ssa,fixopt-distribute,fixopt-interchange 2>&1 | FileCheck %s --check-prefix=DISTRIBUTED
// RUN: %execute %s --passes=fixopt-ssa,fixopt-interchange
// RUN: %execute %s --passes=fixopt-ssa,fixopt-distribute,fixopt-interchange
#include "Inputs/arrays.h"

void diagonal(void) {
  // CHECK: :[[@LINE+1]]:{{.*}} interchanged loops 'j', 'i' to 'i', 'j'
  for (int j = 1; j < N; j++)
    for (int i = 1; i < N; i++)
      a[i][j] += a[i - 1][j - 1];
}

void antidiagonal(void) {
  // CHECK: :[[@LINE+1]]:{{.*}} moving loop 'i' outwards would reverse the flow dependence from a[i][j] at line [[@LINE+3]] to a[i + 1][j - 1] at line [[@LINE+3]], direction (<, >)
  for (int j = 1; j < N; j++)
    for (int i = 0; i < N - 1; i++)
      a[i][j] += a[i + 1][j - 1];
}

// The assignment of zero is in the way until the loops are distributed.
void product(void) {
  // CHECK: :[[@LINE+2]]:{{.*}} left a loop nest
  // DISTRIBUTED: interchanged loops [[I:'i[0-9]*']], [[J:'j[0-9]*']], [[K:'k[0-9]*']] to [[I]], [[K]], [[J]]
  for (int i = 0; i < N; i++)
    for (int j = 0; j < N; j++) {
      c[i][j] = 0;
      for (int k = 0; k < N; k++)
        c[i][j] += a[i][k] * b[k][j];
    }
}

// Another order of these additions would round differently.
double total(void) {
  double sum = 0;
  // CHECK: :[[@LINE+1]]:{{.*}} would reverse the {{.*}} sum
  for (int j = 0; j < N; j++)
    for (int i = 0; i < N; i++)
      sum += a[i][j];
  return sum;
}

unsigned count(void) {
  unsigned sum = 0;
  // CHECK: :[[@LINE+1]]:{{.*}} interchanged loops 'j', 'i' to 'i', 'j'
  for (int j = 0; j < N; j++)
    for (int i = 0; i < N; i++)
      sum += a[i][j] > b[i][j];
  return sum;
}

void columns(int n, double *to, double *from) {
  // CHECK: :[[@LINE+1]]:{{.*}} interchanged
  for (int j = 0; j < n; j++)
    for (int i = 0; i < n; i++)
      to[i * n + j] += from[i * n + j];
}

void pragma(void) {
  for (int j = 0; j < N; j++)
  // CHECK: a loop has a pragma of its own
#pragma clang loop unroll(disable)
    for (int i = 0; i < N; i++)
      a[i][j] += 1;
}

int main(void) {
  SHOW(diagonal()), SHOW(antidiagonal()), SHOW(product()), SHOW(x[0] = total()), SHOW(pragma());
  SHOW(x[0] = count());
  SHOW(columns(N, *a, *b)), SHOW(columns(0, 0, 0));
  // These overlap, so the original has to run.
  SHOW(columns(60, *a, *a + 59)), SHOW(columns(60, *a + 59, *a));
}
