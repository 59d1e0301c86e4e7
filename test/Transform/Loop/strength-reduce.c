// RUN: %emit %s | %opt -passes=fixopt-ssa,fixopt-strength-reduce,fixopt-dce -S | FileCheck %s
// RUN: %execute %s --passes=fixopt-ssa,fixopt-strength-reduce
// RUN: %execute %s --passes=fixopt-ssa,fixopt-rotate,fixopt-strength-reduce
#include <stdio.h>
int a[400];
volatile long sink;

// CHECK-LABEL: @running(
// CHECK-NOT: phi i32
// CHECK: %address = phi ptr
// CHECK-NOT: phi i32
// CHECK: icmp ne ptr %address, %end
// CHECK: getelementptr i8, ptr %address, i64 12
void running(int *base, int n) {
  for (int i = 0; i < n; i++)
    base[3 * i] = 7;
}

// The step may be zero, so the counter stays.
// CHECK-LABEL: @anyStep(
// CHECK: %address = phi ptr
// CHECK: icmp slt i32 %i
// CHECK-NOT: mul
// CHECK: ret
void anyStep(int *base, int b, int n) {
  for (int i = 0; i < n; i++)
    base[b * i]++;
}

// CHECK-LABEL: @cubic(
// CHECK: for.cond:
// CHECK-NOT: mul
// CHECK: add i32 %running{{[0-9]*}}, 18
// CHECK-COUNT-2: add i32 %running{{[0-9]*}}, %running
// CHECK-NOT: mul
// CHECK: ret
void cubic(int n) {
  for (int x = 0; x < n; x++)
    a[x] += 3 * x * x * x - 5 * x * x + 4 * x + 13;
}

// CHECK-LABEL: @widened(
// CHECK: for.cond:
// CHECK-NEXT: phi i64
// CHECK-NEXT: icmp slt i64
// CHECK-NOT: sext
// CHECK: ret
void widened(int from, int n) {
  for (int i = from; i < n; i++)
    sink += i;
}

// CHECK-LABEL: @wraps(
// CHECK-NOT: phi ptr
// CHECK: zext i8
void wraps(unsigned char at, int n) {
  for (; n--; at += 3)
    a[at]++;
}

// CHECK-LABEL: @horner(
// CHECK-COUNT-3: mul
// CHECK-NOT: mul
// CHECK: ret
int horner(int x, int p, int q, int r) { return p * x * x * x + q * x * x + r * x + 13; }

// CHECK-LABEL: @exactReal(
// CHECK-COUNT-6: {{fmul|fmuladd}}
double exactReal(double x) { return 3 * x * x * x + 5 * x * x + 4 * x; }

// CHECK-LABEL: @looseReal(
// CHECK-COUNT-3: fmul
// CHECK-NOT: fmul
// CHECK: ret
double looseReal(double x) {
#pragma float_control(precise, off)
  return 3 * x * x * x + 5 * x * x + 4 * x;
}

int main(void) {
  running(a, 50), running(0, -1), anyStep(a, 0, 5), anyStep(a + 99, -2, 40), cubic(300), wraps(250, 200);
  widened(-5, 9);
  unsigned h = horner(7, 3, -5, 4) + sink;
  for (int i = 0; i < 400; i++)
    h = h * 33 + a[i];
  printf("%u %a %g\n", h, exactReal(0.1), looseReal(2));
}
