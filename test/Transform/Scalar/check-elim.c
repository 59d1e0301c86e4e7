// RUN: %emit %s | %opt -passes=fixopt-ssa,fixopt-check-elim -S | FileCheck %s
// RUN: %emit %s | %opt -passes='fixopt<O2>' -S | FileCheck %s
// RUN: %emit %s | %opt -passes=fixopt-ssa,fixopt-simplify-cfg,fixopt-rotate,fixopt-check-elim -S | FileCheck %s
// RUN: %emit -fsanitize=array-bounds -fsanitize-trap=all %s \
// RUN:   | %opt -passes=fixopt-ssa,fixopt-check-elim -S | FileCheck %s --check-prefix=TRAP
// RUN: %execute %s --passes=fixopt-ssa,fixopt-check-elim
#include <stdio.h>
#define CHECKED(holds) if (!(holds)) puts("failed")
int a[42];

// CHECK-LABEL: @counted(
// CHECK-NOT: call i32 @puts
// TRAP-LABEL: @counted(
// TRAP-NOT: ubsantrap
// TRAP: ret void
void counted(void) {
  for (int i = 0; i < 42; i++) {
    CHECKED(0 <= i && i < 42);
    a[i] = i;
  }
}

// CHECK-LABEL: @related(
// CHECK-NOT: call i32 @puts
void related(int n, unsigned long size) {
  for (int i = 0; i < n; i++) {
    for (int j = 0; j < i; j++)
      CHECKED(j < n);
    CHECKED(n - 1 - i >= 0 && n - 1 - i < n);
  }
  for (int i = n - 1; i >= 0; i--)
    CHECKED((unsigned)i < (unsigned)n);
  for (unsigned long i = 0; i != size; i++)
    CHECKED(i < size);
  for (unsigned long i = size; i > 0; i--)
    CHECKED(i - 1 < size);
}

// CHECK-LABEL: @cheaper(
// CHECK: udiv i32
// CHECK: add nuw nsw i32
unsigned cheaper(int x) { return x >= 0 ? x / 7 + 1u : 0; }

// CHECK-LABEL: @refused(
// CHECK-COUNT-3: call i32 @puts
// CHECK: sdiv
// TRAP-LABEL: @refused(
// TRAP: ubsantrap
int refused(unsigned i, unsigned n, int x) {
  if (i < n) {
    CHECKED(i + 1 < n);
    CHECKED(i - 1 < n);
  }
  CHECKED(i + 4 > i);
  return x < 9 ? x / 7 : a[x];
}

int main(void) {
  counted(), related(4, 3), related(-1, 0);
  refused(0, 1, 9), refused(-2, -1, 0);
  printf("%u %d\n", cheaper(50), refused(2, 9, -20));
}
