// What the callers and a profile know must reach outlined loops.
// DEFINE: %{ir} = clang -O3 -fpass-plugin=%plugin -mllvm -fixopt-verify --target=x86_64-linux-gnu -DKERNELS_ONLY -S -emit-llvm %s -o -
// RUN: %{ir} | FileCheck %s --implicit-check-not=urem
// RUN: %{ir} -mllvm -fixopt-disable=specialize | grep urem
// RUN: %{ir} -march=skylake-avx512 | not grep llvm.masked.gather
// RUN: %execute %s --modes=boost

// With a profile, the new loops must not seem to run seldom.
// RUN: %emit -DKERNELS_ONLY %s | sed '/^define.*@sums(/s/{$/!prof !999 {/' > %t.ll
// RUN: echo '!999 = !{!"function_entry_count", i64 1}' >> %t.ll
// RUN: %opt -passes=fixopt-ssa,fixopt-loop-nest -S %t.ll | FileCheck %s --check-prefix=PROFILE
// PROFILE: br i1 {{.*}} label %nest.body{{.*}} !prof
// PROFILE: !{!"branch_weights", i32 128, i32 1}

// Each divisor gets a copy, in which it is a mask.
// CHECK-DAG: and <4 x i32> {{.*}} splat (i32 255)
// CHECK-DAG: and <4 x i32> {{.*}} splat (i32 15)
// CHECK-DAG: call fastcc void @remainders.nest.
static void remainders(long n, const unsigned *from, unsigned *to, unsigned divisor) {
  for (long j = 0; j < n; j++)
    for (long i = 0; i < n; i++)
      to[i * n + j] += from[i * n + j] % divisor;
}

void both(long n, const unsigned *from, unsigned *to) {
  remainders(n, from, to, 256);
  remainders(n, from, to, 16);
}

void sums(int n, const float a[][1000], float *restrict out) {
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++)
      out[i] += a[i][j];
}

#ifndef KERNELS_ONLY
#include <stdio.h>
int main(void) {
  static volatile int sizes[] = {3, 600};
  static unsigned from[600 * 600], to[600 * 600];
  unsigned digest = 0;
  for (unsigned i = 0; i < 600 * 600; i++)
    from[i] = i * 2654435761u;
  both(sizes[0], from, to), both(sizes[1], from, to);
  for (unsigned i = 0; i < 600 * 600; i++)
    digest = digest * 33 + to[i];
  printf("%x\n", digest);
}
#endif
