// RUN: %emit %s | %opt -passes=fixopt-ssa,fixopt-pre -S | FileCheck %s
// RUN: %execute %s --passes=fixopt-ssa,fixopt-pre
#include <stdio.h>
int cell, other;

// CHECK-LABEL: @partial(
// CHECK: %mul{{[0-9]*}}.pre = mul nsw i32 %x, %y
// CHECK: if.end:
// CHECK-NEXT: phi
// CHECK-NEXT: ret
int partial(int c, int x, int y) {
  if (c)
    cell = x * y;
  return x * y;
}

// CHECK-LABEL: @throughPhi(
// CHECK: .pre = load i32, ptr %q
// CHECK: if.end:
// CHECK-NOT: load
// CHECK: ret
int throughPhi(int c, int *p, int *q) {
  if (c)
    q = p, *p = 3;
  return *q;
}

// Neither later product is very busy on its own.
// CHECK-LABEL: @bothArms(
// CHECK: {{^}}if.end:
// CHECK-NOT: = mul
// CHECK: ret
void bothArms(int c, int d, int x) {
  if (c)
    cell = x * x;
  if (d)
    other = x * x;
  else
    cell += x * x;
}

// CHECK-LABEL: @refused(
// CHECK-NOT: .pre
// CHECK: ret
int refused(int c, int d, int x) {
  if (c)
    cell = x * x + 100 / x;
  if (d)
    other = x * x;
  fflush(0);
  return 100 / x;
}

int main(void) {
  for (int c = 0; c < 4; c++) {
    printf("%d ", partial(c & 1, c, 5));
    printf("%d ", throughPhi(c & 2, &other, &cell));
    bothArms(c & 1, c & 2, c + 2);
    printf("%d %d ", cell, other);
    printf("%d\n", refused(c & 1, c & 2, 7));
  }
}
