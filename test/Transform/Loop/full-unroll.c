// DEFINE: %{passes} = fixopt-ssa,fixopt-peephole,fixopt-simplify-cfg,fixopt-rotate,fixopt-full-unroll,fixopt-peephole,fixopt-simplify-cfg,fixopt-ssa
// RUN: %emit %s | %opt -passes=%{passes} -S | FileCheck %s
// RUN: %execute %s --passes=%{passes}
#include <stdio.h>

// The array becomes values. The phis swap, so each trip needs the old ones.
// CHECK-LABEL: @mix(
// CHECK-NOT:   {{alloca|br }}
// CHECK:       ret
int mix(int a, int b) {
  int cells[5];
  for (int i = 0; i < 5; i++) {
    int old = a;
    cells[i] = a * i;
    a = b;
    b = old;
  }
  return cells[1] - cells[4] + a;
}

// CHECK-LABEL: @branching(
// CHECK-COUNT-3: store
// CHECK-NOT:   llvm.loop
// CHECK:       ret
int branching(int *cells) {
  int last = 0;
  for (unsigned char i = 254; i != 1; i++)
    if (cells[i & 3] > 2)
      cells[0] += last = i;
  return last;
}

// CHECK-LABEL: @leaves_early(
// CHECK:       llvm.loop
int leaves_early(const int *cells) {
  for (int i = 0; i < 4; i++)
    if (cells[i] == 7)
      return i;
  return -1;
}

// CHECK-LABEL: @too_long(
// CHECK:       llvm.loop
// CHECK-LABEL: @forbidden(
// CHECK:       llvm.loop
int too_long(int x) {
  for (int i = 0; i < 17; i++)
    x = x * 3 % 1001 + i;
  return x;
}
int forbidden(int x) {
#pragma nounroll
  for (int i = 0; i < 3; i++)
    x = x * 3 + i;
  return x;
}

// CHECK-LABEL: @main(
int main(void) {
  int cells[4] = {1, 5, 7, 9};
  int last = branching(cells);
  printf("%d %d %d %d %d %d\n", mix(3, 11), last, cells[0], leaves_early(cells), too_long(2), forbidden(2));
}
