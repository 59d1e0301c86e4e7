// Vectors that are swapped, and a step function that is inlined into its time loop.
// DEFINE: %{inlined} = 'cgscc(inline,function(sroa,early-cse,instcombine<no-verify-fixpoint>,simplifycfg))'
// RUN: %emit -g %s | %opt -passes=%{inlined} | %opt -passes='print<fixopt-dependences>' -disable-output 2>&1 | FileCheck %s
// RUN: %execute %s --passes=%{inlined},fixopt-unroll
// RUN: %execute %s --modes=boost,standalone --options=-fixopt-loop-force=1
#include "Inputs/steps.h"

#include <utility>
#include <vector>

__attribute__((optnone, noinline)) static void copy(const float *from, size_t count, float *to) {
  while (count--)
    *to++ = *from++;
}

// The vectors differ in size, so each phase has a limit of its own.
// CHECK-LABEL: swappedVectors
// CHECK-NOT: no model
// CHECK: assumes: {{.*}} apart from
extern "C" KERNEL(swappedVectors) {
  std::vector<float> now(a, a + n + 2), next(b, b + n + 3);
  for (int t = 0; t < steps; t++) {
    for (size_t i = 1; i + 1 < now.size(); i++)
      next[i] = (now[i - 1] + now[i + 1]) * 0.5f;
    std::swap(now, next);
  }
  copy(now.data(), now.size(), c);
  return now.size() * 100 + next.capacity();
}

__attribute__((optnone, noinline)) static void check(int n) {
  if (n > Rows)
    throw n;
}

// A call that may throw leads straight into the loop.
// CHECK-LABEL: afterInvoke
// CHECK-NOT: no model
// CHECK: assumes:
extern "C" KERNEL(afterInvoke) {
  std::vector<float> now(a, a + Rows), next(b, b + Rows);
  check(n);
  for (int t = 0; t < steps; t++) {
    for (int i = 1; i < n; i++)
      next[i] = now[i - 1] - now[i];
    now.swap(next);
  }
  copy(now.data(), now.size(), c);
  return 0;
}

static void step(int n, const float *now, float *next) {
  for (int i = 1; i < n - 1; i++)
    next[i] = (now[i - 1] + now[i + 1]) * 0.5f;
}

// CHECK-LABEL: inlinedStep
// CHECK-NOT: no model
// CHECK: assumes: {{.*}} apart from
extern "C" KERNEL(inlinedStep) {
  for (int t = 0; t < steps; t++) {
    step(n, a, b);
    std::swap(a, b);
  }
  return a - memory;
}

int main() { SHOW(swappedVectors), SHOW(afterInvoke), SHOW(inlinedStep); }
