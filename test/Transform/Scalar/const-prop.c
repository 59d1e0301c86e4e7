// RUN: %emit %s | %opt -passes=fixopt-ssa,fixopt-const-prop -S | FileCheck %s
// RUN: %emit %s | %opt -passes=fixopt-const-prop -S | FileCheck %s --check-prefix=SLOTS
// RUN: %execute %s --passes=fixopt-ssa,fixopt-const-prop
#include <stdio.h>
static const int table[] = {4, 5, 6};
int changing[] = {4, 5, 6};

// CHECK-LABEL: @tested(
// CHECK: phi i32 {{.*}}[ 10, %
// SLOTS-LABEL: @tested(
// SLOTS: store i32 10
int tested(int x) {
  if (x == 7)
    return x + 3;
  return 0;
}

// CHECK-LABEL: @optimistic(
// CHECK-NOT: @puts
// CHECK: ret i32 5
int optimistic(int n) {
  int k = 1;
  while (n--)
    if (k != 1)
      k = puts("never");
  return table[k];
}

// -0.0 equals 0.0, and the array is no constant.
// CHECK-LABEL: @refused(
// CHECK: fdiv double 1.000000e+00, %x
// CHECK: load i32
double refused(double x) { return x == 0 ? 1 / x : changing[1]; }

// A slot cannot be null, but its lifetime markers must still name it.
// CHECK-LABEL: @neverNull(
// CHECK-NOT: lifetime.end.p0(ptr null)
int neverNull(void) {
  int x = 0, *p = &x;
  if (!p)
    __builtin_trap();
  return sscanf("1", "%d", p);
}

int main(void) {
  printf("%d %d %d %g %d\n", tested(7), tested(8), optimistic(3), refused(-0.0), neverNull());
}
