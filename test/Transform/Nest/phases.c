// Time loops whose buffers change roles have a model, as written and as LLVM leaves them.
// DEFINE: %{late} = 'function(sroa,instcombine<no-verify-fixpoint>,simplifycfg,loop-mssa(licm,loop-rotate),gvn,loop(indvars),instcombine<no-verify-fixpoint>)'
// DEFINE: %{print} = %opt -passes='print<fixopt-dependences>' -disable-output 2>&1 | sed "/'main'/,\$d"
// RUN: %emit -g %s | %opt -passes=fixopt-ssa,fixopt-simplify-cfg | %{print} | FileCheck %s --check-prefixes=CHECK,EARLY --implicit-check-not='no model'
// RUN: %emit -g %s | %opt -passes=%{late} | %{print} | FileCheck %s --implicit-check-not='no model'
// RUN: %execute %s --passes=fixopt-ssa,fixopt-simplify-cfg,fixopt-unroll
// RUN: %execute %s --passes=%{late},fixopt-unroll
// RUN: %execute %s --modes=boost,standalone --options=-fixopt-loop-force=1
// RUN: %execute %s --modes=boost --options=-fixopt-loop-force=2
#include "Inputs/steps.h"

#define SWEEP(to, from) for (int i = 1; i < n - 1; i++) to[i] = (from[i - 1] + from[i + 1]) * 0.5f
#define SWAP(x, y) { float *old = x; x = y; y = old; }

// CHECK-LABEL: swapped
// EARLY: flow dependence from b[i] {{.*}} to b[i - 1]
// CHECK: assumes: {{.*}} apart from
KERNEL(swapped) {
  for (int t = 0; t < steps; t++) {
    SWEEP(b, a);
    SWAP(a, b);
  }
  return (a - memory) * 1000 + (b - memory);
}

// CHECK-LABEL: swappedFirstAndCountingDown
// CHECK: assumes: {{.*}} apart from
KERNEL(swappedFirstAndCountingDown) {
  for (int left = steps; left > 0; left--) {
    SWAP(a, b);
    SWEEP(b, a) + left;
  }
  return b - memory;
}

// CHECK-LABEL: everyThirdStep
// CHECK: assumes: {{.*}} apart from
KERNEL(everyThirdStep) {
  for (long t = n; t <= 3L * steps; t += 3) {
    SWEEP(b, a) + t;
    SWAP(a, b);
  }
  return a - memory;
}

// CHECK-LABEL: wave
// CHECK: assumes: {{.*}} apart from
KERNEL(wave) {
  for (int t = 0; t < steps; t++) {
    SWEEP(c, b) - a[i];
    float *old = a;
    a = b, b = c, c = old;
  }
  return (a - memory) * 1000000 + (b - memory) * 1000 + (c - memory);
}

// CHECK-LABEL: withScalars
// CHECK: assumes: {{.*}} apart from
KERNEL(withScalars) {
  float time = 0, sum = 0;
  for (int t = 0; t < steps; t++) {
    b[0] = time;
    for (int i = 1; i < n; i++)
      sum += b[i] = a[i - 1] + time;
    time = time * 0.5f + sum;
    SWAP(a, b);
  }
  return (long)(time + sum) + (a - memory);
}

// CHECK-LABEL: repeated
// CHECK: assumes: {{.*}} apart from
KERNEL(repeated) {
  for (int run = 0; run < 2; run++) {
    float *now = a, *next = b;
    for (int t = 0; t < steps + run; t++) {
      SWEEP(next, now);
      SWAP(now, next);
    }
  }
  return 0;
}

// The planes are told apart by a subscript of their own.
// CHECK-LABEL: remainder2
// EARLY: flow dependence from a[1][i] {{.*}} to a[1][i + 1]
// EARLY-NOT: from a[1][i] {{.*}} to a[0]
// CHECK: assumes:
KERNEL(remainder2) {
  float (*u)[Width] = (void *)a;
  for (int t = 0; t < steps; t++)
    SWEEP(u[(t + 1) % 2], u[t % 2]);
  return 0;
}

// CHECK-LABEL: remainder3
// EARLY: flow dependence from a[2][i] {{.*}} to a[2][i - 1]
// CHECK: assumes:
KERNEL(remainder3) {
  float (*u)[w] = (void *)a;
  for (int t = 1; t <= steps; t++)
    SWEEP(u[(t + 1) % 3], u[t % 3]) - u[(t - 1) % 3][i];
  return 0;
}

// CHECK-LABEL: planeIsProduct
// EARLY: flow dependence from a[1][y][x] {{.*}} to a[1][y - 1][x]
// CHECK: assumes:
KERNEL(planeIsProduct) {
  int cur = 0;
  for (int t = 0; t < steps; t++) {
    for (int y = 1; y < n - 1; y++)
      for (int x = 1; x < w - 1; x++)
        a[((1 - cur) * n + y) * w + x] = a[(cur * n + y - 1) * w + x] - a[(cur * n + y) * w + x + 1];
    cur = 1 - cur;
  }
  return cur;
}

// CHECK-LABEL: planeIsParameter
// EARLY: flow dependence from a[0][y][x] {{.*}} to a[0][y - 1][x]
// CHECK: assumes:
KERNEL(planeIsParameter) {
  int cur = 1, size = (c - a) / 2;
  for (int t = 0; t < steps; t++, cur ^= 1)
    for (int y = 1; y < n; y++)
      for (int x = 0; x < w; x++)
        a[(cur ^ 1) * size + y * w + x] = a[cur * size + (y - 1) * w + x] + 1;
  return cur;
}

// CHECK-LABEL: tableOfBuffers
// CHECK: assumes: {{.*}} apart from
KERNEL(tableOfBuffers) {
  float *u[] = {a, b};
  for (int t = 0; t < steps; t++)
    SWEEP(u[~t & 1], u[t & 1]);
  return 0;
}

// CHECK-LABEL: selected
// CHECK: assumes: {{.*}} apart from
KERNEL(selected) {
  for (int t = 0; t < steps; t++) {
    float *from = t % 2 ? b : a, *to = t % 2 ? a : b;
    SWEEP(to, from);
  }
  return 0;
}

// CHECK-LABEL: flagged
// CHECK: assumes: {{.*}} apart from
KERNEL(flagged) {
  _Bool back = 0;
  for (int t = 0; t < steps; t++, back = !back)
    SWEEP((back ? a : b), (back ? b : a));
  return back;
}

// The sweeps of one step are in different phases, and not under conditions.
// CHECK-LABEL: branched
// EARLY: flow dependence from b[{{.*}} to b[i - 1] {{.*}}direction (=)
// CHECK: assumes: {{.*}} apart from
KERNEL(branched) {
  for (int t = 0; t < steps; t++)
    if (t % 2)
      SWEEP(a, b);
    else
      SWEEP(b, a);
  return 0;
}

int main(void) {
  SHOW(swapped), SHOW(swappedFirstAndCountingDown), SHOW(everyThirdStep), SHOW(wave);
  SHOW(withScalars), SHOW(repeated), SHOW(remainder2), SHOW(remainder3), SHOW(planeIsProduct);
  SHOW(planeIsParameter), SHOW(tableOfBuffers), SHOW(selected), SHOW(flagged), SHOW(branched);
}
