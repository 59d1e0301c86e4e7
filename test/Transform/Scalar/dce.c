// RUN: %emit %s | %opt -passes=fixopt-ssa,fixopt-dce -S | FileCheck %s
// RUN: %emit %s | %opt -passes=fixopt-dce -S | FileCheck %s --check-prefix=SLOTS
// RUN: %execute %s --passes=fixopt-ssa,fixopt-dce
// RUN: %execute %s --passes=fixopt-dce
#include <stdio.h>
#include <stdlib.h>

// CHECK-LABEL: @feedsItself(
// CHECK-NOT: 77
// SLOTS-LABEL: @feedsItself(
// SLOTS-NOT: counter
// SLOTS: ret
int feedsItself(int n) {
  int counter = 0;
  while (n > 5)
    counter += 77, n /= 2;
  return n;
}

// CHECK-LABEL: @overwritten(
// CHECK-NOT: store i32 1
// CHECK: store i32 2
// CHECK: store i32 3
void overwritten(int *p, int c) {
  *p = 1;
  if (c)
    *p = 2;
  else
    *p = 3;
}

// CHECK-LABEL: @unread(
// CHECK-NOT: {{alloca|call|store}}
// CHECK: ret
void unread(int i) {
  int local[9], *heap = malloc(40);
  local[i] = heap[i] = 1;
  free(heap);
}

// CHECK-LABEL: @refused(
// CHECK: store i32 1
// CHECK: store i32 2
// CHECK: store volatile i32 3
// CHECK: store i32 4
int refused(int *p, int *q, int c) {
  *p = 1;
  int seen = *q;
  *p = 2;
  *(volatile int *)q = 3;
  if (c)
    *p = 4;
  return seen;
}

int main(void) {
  int x, y;
  overwritten(&x, 0), unread(3);
  printf("%d %d ", feedsItself(100), x);
  printf("%d ", refused(&x, &x, 1) + refused(&y, &x, 0));
  printf("%d %d\n", x, y);
}
