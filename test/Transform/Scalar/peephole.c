// RUN: %emit %s | %opt -passes=fixopt-ssa,fixopt-peephole -S | FileCheck %s
// RUN: %execute %s --passes=fixopt-ssa,fixopt-peephole
#include <stdio.h>

// CHECK-LABEL: @algebra(
// CHECK-NEXT: entry:
// CHECK-NEXT: shl i32 %x, 3
// CHECK-NEXT: ret
unsigned algebra(unsigned x, unsigned y) { return ((x + y) - y + 0) * 2 * 4 + (y ^ y); }

// CHECK-LABEL: @truth(
// CHECK-NEXT: entry:
// CHECK-NEXT: icmp uge i8 %c, 10
// CHECK-NEXT: ret
_Bool truth(unsigned char c) { return !((c < 10) != 0); }

// CHECK-LABEL: @expected(
// CHECK: br i1 {{.*}} !prof
int expected(int x) {
  if (__builtin_expect(x > 3, 0))
    return 1;
  return 2;
}

// CHECK-LABEL: @refused(
// CHECK: sdiv i32 %i, 4
// CHECK: fadd double %x, 0.0
// CHECK: fdiv double %x, 1.000000e+01
// CHECK: fmul double %x, 0.0
void refused(int i, double x) { printf("%d %a %a %a\n", i / 4, x + 0.0, x / 10, x * 0.0); }

int main(void) {
  refused(-3, -0.0), refused(9, 3);
  printf("%u %d %d %d\n", algebra(-3, 9), truth(9), truth(200), expected(4));
}
