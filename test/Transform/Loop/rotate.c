// RUN: %emit %s | %opt -passes=fixopt-ssa,fixopt-pre -S | FileCheck %s --check-prefix=UNROTATED
// RUN: %emit %s | %opt -passes=fixopt-ssa,fixopt-rotate,fixopt-pre -S | FileCheck %s
// RUN: %execute %s --passes=fixopt-ssa,fixopt-rotate,fixopt-pre
#include <stdio.h>
int a[9], asked;

// UNROTATED-LABEL: @invariant(
// UNROTATED: while.body:
// UNROTATED-NEXT: add nsw i32 %b, 3
// CHECK-LABEL: @invariant(
// CHECK: icmp slt i32 0, %n
// CHECK: add nsw i32 %b, 3
// CHECK: while.body:
// CHECK: icmp slt i32 %{{.*}}, %n
// CHECK-NEXT: br i1 %{{.*}}, label %while.body, label %while.end, !llvm.loop
void invariant(int b, int n) {
  int i = 0;
  while (i < n) {
    int y = b + 3;
    a[i++] = y;
  }
}

// The product is safe to do early; the division and the load are not.
// CHECK-LABEL: @guarded(
// CHECK: mul i32 %d, %d
// CHECK: if.then:
// CHECK-NEXT: sdiv
// CHECK: load float
void guarded(int n, int d, float *p) {
  for (int i = 0; i < n; i++)
    if (a[i] < 0)
      a[i] = 100 / d + d * d + *p;
}

// CHECK-LABEL: @noisy(
// CHECK-COUNT-2: store i32 %{{.*}}, ptr @asked
void noisy(int n) {
  while (++asked < n)
    a[0]++;
}

// CHECK-LABEL: @testedAtTheBottom(
// CHECK: icmp
// CHECK-NOT: icmp
// CHECK: ret
void testedAtTheBottom(int n) {
  do
    a[1] += n;
  while (--n > 0);
}

int main(void) {
  invariant(4, 0), invariant(5, 9), guarded(9, 0, 0), noisy(0), noisy(5), testedAtTheBottom(3);
  printf("%d %d %d\n", a[0], a[1], asked);
}
