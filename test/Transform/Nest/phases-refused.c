// What only looks like buffers that change roles.
// RUN: %emit -g %s | %opt -passes=fixopt-ssa,fixopt-simplify-cfg | %opt -passes='print<fixopt-dependences>' -disable-output 2>&1 | FileCheck %s
// RUN: %execute %s --passes=fixopt-ssa,fixopt-simplify-cfg,fixopt-unroll
// RUN: %execute %s --modes=boost --options=-fixopt-loop-force=1
#include "Inputs/steps.h"

#define SWEEP(to, from) for (int i = 1; i < n - 1; i++) to[i] = (from[i - 1] + from[i + 1]) * 0.5f

// CHECK-LABEL: neverReturns
// CHECK: no model: {the address of a store is not affine}
KERNEL(neverReturns) {
  for (int t = 0; t < steps; t++) {
    SWEEP(b, a);
    a = b, b = c;
  }
  return a - memory;
}

// CHECK-LABEL: drifts
// CHECK: no model: {the address of a store is not affine}
KERNEL(drifts) {
  for (int t = 0; t < steps; t++) {
    SWEEP(b, a);
    float *old = a;
    a = b, b = old + 1;
  }
  return a - memory;
}

// CHECK-LABEL: swapsSometimes
// CHECK: no model: {the address of a store is not affine}
KERNEL(swapsSometimes) {
  for (int t = 0; t < steps; t++) {
    SWEEP(b, a);
    if (b[1] > 0.4f) {
      float *old = a;
      a = b, b = old;
    }
  }
  return a - memory;
}

// CHECK-LABEL: unknownParity
// CHECK: no model: {the address of a store is not affine}
KERNEL(unknownParity) {
  float (*u)[Width] = (void *)a;
  for (int t = n; t < n + steps; t++)
    SWEEP(u[(t + 1) % 2], u[t % 2]);
  return 0;
}

// The remainders are -1, 0, -1, 0, 1.
// CHECK-LABEL: negativeRemainder
// CHECK: no model: {the address of a store is not affine}
KERNEL(negativeRemainder) {
  float (*u)[Width] = (void *)(a + Width);
  for (int t = -3; t < steps; t++)
    SWEEP(u[t % 2], u[2]);
  return 0;
}

// CHECK-LABEL: longPeriod
// CHECK: no model: {the address of a store is not affine}
KERNEL(longPeriod) {
  float (*u)[Width] = (void *)a;
  for (int t = 0; t < steps; t++)
    SWEEP(u[(t + 1) % 5], u[t % 5]);
  return 0;
}

// CHECK-LABEL: noInnerLoop
// CHECK: no model: {the address of a store is not affine}
KERNEL(noInnerLoop) {
  for (int t = 0; t < steps; t++)
    a[t % 2] += b[t];
  return 0;
}

// After 255 comes 0, which has the same remainder.
// CHECK-LABEL: wrapsBeforeRemainder
// CHECK: assumes: {{.*}}-steps + {{[0-9]}} >= 0
KERNEL(wrapsBeforeRemainder) {
  float (*u)[Width] = (void *)a;
  for (int t = 0; t < steps; t++)
    SWEEP(u[(unsigned char)(t + 252) % 3], u[3]) + t;
  return 0;
}

// This has a model as it is, and keeps its one statement.
// CHECK-LABEL: looksUpByParity
// CHECK: output dependence from a[i] {{.*}} to a[i] {{.*}}direction (<, =)
// CHECK-NOT: dependence
// CHECK: assumes
KERNEL(looksUpByParity) {
  static const int weights[] = {25, 75};
  for (int t = 0; t < steps; t++)
    for (int i = 0; i < n; i++)
      a[i] = weights[t % 2];
  return 0;
}

// The first step sets the second step's buffer, which is null until then.
// CHECK-LABEL: setsNextBuffer
// CHECK: assumes: {{.*}} apart from
__attribute__((noinline)) void setsNextBuffer(int n, int steps, float ***table, float ***second, float **good) {
  for (int t = 0; t < steps; t++) {
    float *to = *table[t & 1];
    for (int i = 0; i < n; i++)
      to[i] += t;
    if (t % 2 == 0)
      *second = good;
  }
}

__attribute__((optnone)) KERNEL(withLateBuffer) {
  float **table[] = {&a, 0};
  setsNextBuffer(n, steps, table, &table[1], &b);
  return 0;
}

int main(void) {
  SHOW(neverReturns), SHOW(drifts), SHOW(swapsSometimes), SHOW(unknownParity);
  SHOW(negativeRemainder), SHOW(longPeriod), SHOW(noInnerLoop), SHOW(wrapsBeforeRemainder);
  SHOW(looksUpByParity), SHOW(withLateBuffer);
}
