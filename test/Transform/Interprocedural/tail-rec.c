// RUN: %emit %s | %opt -passes=fixopt-ssa,fixopt-tail-rec -S | FileCheck %s
// RUN: %execute %s --passes=fixopt-ssa,fixopt-tail-rec
#include <stdio.h>

// CHECK-LABEL: @accumulating(
// CHECK-NOT: call
// CHECK: br label %again
int accumulating(int a, int x) { return x <= 1 ? a : accumulating(a * x, x - 1); }

// CHECK-LABEL: @factorial(
// CHECK: %accumulator = phi i32 [ 1, %entry ]
// CHECK-NOT: call
// CHECK: mul i32 %accumulator
int factorial(int n) {
  if (n <= 1)
    return 1;
  return n * factorial(n - 1);
}

// CHECK-LABEL: @other(
// CHECK: tail call i32 @factorial(
int other(int n) { return factorial(n + 1); }

// CHECK-LABEL: @subtracting(
// CHECK: = call i32 @subtracting(
int subtracting(int n) { return n ? n - subtracting(n - 1) : 0; }

// CHECK-LABEL: @rounding(
// CHECK: = call float @rounding(
float rounding(int n) { return n ? 1.0f / n + rounding(n - 1) : 0; }

// CHECK-LABEL: @borrowing(
// CHECK: = call i32 @borrowing(
int borrowing(int *outer, int n) {
  int mine = n;
  return n ? borrowing(&mine, n - 1) : *outer;
}

// Structures in memory change places through buffers.
// CHECK-LABEL: @swapping(
// CHECK-NOT: call i64 @swapping
// CHECK-COUNT-4: call void @llvm.memcpy
// CHECK-NOT: call i64 @swapping
// CHECK: br label %again
struct Triple { long a, b, c; };
long swapping(struct Triple x, struct Triple y, int n) {
  if (!n)
    return x.a * 100 + y.c;
  x.a += y.b, y.c += n;
  return swapping(y, x, n - 1);
}

// CHECK-LABEL: @lending(
// CHECK: = call i64 @lending(
long lending(struct Triple x, long *outer, int n) {
  x.a++;
  return n ? lending(x, &x.a, n - 1) : x.a * 10 + *outer;
}

int main(void) {
  struct Triple t = {1, 2, 3}, u = {4, 5, 6};
  printf("%ld %ld\n", swapping(t, u, 5), lending(t, 0, 3));
  printf("%d %d %d %a %d\n", accumulating(1, 6), other(6), subtracting(9), rounding(99), borrowing(0, 3));
}
