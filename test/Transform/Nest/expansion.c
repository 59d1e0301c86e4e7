// Expanded scalars share a bounded buffer, which exists only while their nest runs.
// RUN: %emit -g %s | %remarks -passes=fixopt-ssa,fixopt-distribute 2>&1 | FileCheck %s --implicit-check-not=expanded
// RUN: %emit %s | %opt -passes='fixopt-ssa,fixopt-distribute,default<O3>' -S | FileCheck %s --check-prefix=IR
// RUN: %emit %s | %remarks -passes=fixopt-ssa,fixopt-distribute -fixopt-expansion-bytes=8 2>&1 | FileCheck %s --check-prefix=TIGHT
// RUN: %emit --target=bpf -DNO_MAIN %s | %remarks -passes=fixopt-ssa,fixopt-distribute 2>&1 | FileCheck %s --check-prefix=BPF --implicit-check-not=expanded
// RUN: %execute %s --passes=fixopt-ssa,fixopt-distribute
// RUN: %executeboost,standalone %s
// TIGHT: its scalars would take too much stack; see -fixopt-expansion-bytes
// BPF: left a loop nest
enum { Rows = 20, Wide = 2500 };
double m[Rows][Wide], out[Wide];
#define KERNEL __attribute__((noinline))

// IR-LABEL: @twoSums(
// IR: call ptr @llvm.stacksave
// IR: [[COUNT:%.*]] = select i1 %{{.*}}, i64 513, i64 512
// IR-COUNT-2: alloca double, i64 [[COUNT]]
KERNEL void twoSums(int first, int end) {
  // CHECK: :[[@LINE+2]]:{{.*}} expanded 'squares' into an array
  // CHECK: :[[@LINE+1]]:{{.*}} expanded 'sum' into an array
  for (int j = first; j < end; j++) {
    double sum = 0, squares = 0;
    for (int i = 0; i < Rows; i++)
      sum += m[i][j + 100], squares += m[i][j + 100] * m[i][j + 100];
    out[j + 100] += sum / 3 + squares;
  }
}

// No test precedes this nest, so its start is the entry block.
// IR-LABEL: @fixed(
// IR-NOT: alloca [
// IR: alloca double, i64 %
// IR: call void @llvm.stackrestore
// IR: call void @fixed(
KERNEL void fixed(int depth) {
  // CHECK: :[[@LINE+1]]:{{.*}} expanded 'sum' into an array
  for (int j = 0; j < 300; j++) {
    double sum = 0;
    for (int i = 0; i < Rows; i++)
      sum += m[i][j];
    out[j] += sum / 3;
  }
  if (depth)
    fixed(depth - 1);
  out[depth] *= 2;
}

KERNEL long tail(long left) {
  if (!left)
    return 0;
  for (int j = 0; j < 300; j++) {
    double sum = 0;
    for (int i = 0; i < Rows; i++)
      sum += m[i][j];
    out[j] += sum / 3;
  }
  return left + tail(left - 1);
}

__attribute__((const, noinline)) double weight(int j) { return j % 5; }
KERNEL void calls(int n) {
  for (int j = 0; j < n; j++) {
    double sum = 0;
    for (int i = 0; i < Rows; i++)
      sum += m[i][j];
    out[j] += sum * weight(j);
  }
}

#ifndef NO_MAIN
#include <stdio.h>
__attribute__((optnone, noinline)) int main(void) {
  for (int i = 0; i < Rows * Wide; i++)
    m[i / Wide][i % Wide] = i % 13 / 7.0;
  int ranges[][2] = {{0, 0}, {0, 512}, {0, 513}, {-100, 2400}, {511, 1025}, {-7, -2}};
  for (int r = 0; r < 6; r++)
    twoSums(ranges[r][0], ranges[r][1]);
  fixed(3), tail(3), calls(Wide);
  double digest = 0;
  for (int j = 0; j < Wide; j++)
    digest += out[j] * (j + 1);
  printf("%a\n", digest);
}
#endif
