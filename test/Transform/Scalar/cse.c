// RUN: %emit %s | %opt -passes=fixopt-ssa,fixopt-cse -S | FileCheck %s
// RUN: %execute %s --passes=fixopt-ssa,fixopt-cse
#include <stdatomic.h>
#include <stdio.h>
int a[10] = {9, 8, 7, 6, 5, 4, 3, 2, 1}, sink;

// Four loads and six addresses become two and two.
// CHECK-LABEL: @swap(
// CHECK: getelementptr
// CHECK-NEXT: load
// CHECK: getelementptr
// CHECK-NEXT: load
// CHECK-NOT: {{getelementptr|load}}
// CHECK: ret void
void swap(int i, int j) {
  if (a[i] > a[j]) {
    int t = a[j];
    a[j] = a[i];
    a[i] = t;
  }
}

// CHECK-LABEL: @decrement(
// CHECK-COUNT-1: getelementptr
// CHECK-NOT: getelementptr
// CHECK: ret void
void decrement(int *p) { p[7] = p[7] - 1; }

// CHECK-LABEL: @joined(
// CHECK: if.end:
// CHECK-NOT: = {{mul|load}}
// CHECK: ret
int joined(int c, int x, int y, int *p) {
  if (c)
    *p = x * y;
  else
    *p = y * x - 1;
  return x * y + *p;
}

// CHECK-LABEL: @sharedFlags(
// CHECK: add i32 %x, 1
int sharedFlags(int x) {
  sink = x + 1;
  return (unsigned)x + 1u;
}

// CHECK-LABEL: @refused(
// CHECK-COUNT-4: load i32, ptr %p
// CHECK-COUNT-2: load volatile
int refused(int *p, int *q, volatile int *v) {
  int sum = *p;
  *q = 1;
  sum += *p;
  fflush(0);
  sum += *p;
  atomic_thread_fence(memory_order_acquire);
  sum += *p;
  return sum + *v + *v;
}

int main(void) {
  swap(1, 2), swap(1, 2), decrement(a);
  printf("%d %d %d ", a[1], a[7], sharedFlags(4));
  printf("%d %d ", joined(0, 3, 4, a), joined(1, 3, 4, a + 1));
  printf("%d\n", refused(a, a, a));
}
