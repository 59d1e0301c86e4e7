// RUN: %emit %s | %opt -passes=fixopt-ssa -S | FileCheck %s
// RUN: %emit -g %s | %opt -passes=fixopt-ssa -S | FileCheck %s --check-prefix=DEBUG
// RUN: %execute %s --passes=fixopt-ssa
#include <stdio.h>
#include <string.h>

// The dead variable gets no phi.
// CHECK-LABEL: @pruned(
// CHECK-NOT: alloca
// CHECK: phi i32
// CHECK-NOT: phi
// CHECK: ret
// DEBUG-LABEL: @pruned(
// DEBUG: [[PHI:%.*]] = phi i32
// DEBUG-NEXT: #dbg_value(i32 [[PHI]],
int pruned(int c) {
  int live = 1, dead = 2;
  if (c)
    live = 3, dead = 4;
  return live;
}

struct Pair { int *where; double weight; short parts[3]; };

// CHECK-LABEL: @aggregates(
// CHECK-NOT: {{alloca|@llvm.mem}}
// CHECK: ret
// DEBUG-LABEL: @aggregates(
// DEBUG: #dbg_value({{.*}} !DIExpression(DW_OP_LLVM_fragment, 64, 64)
double aggregates(struct Pair *in, int k) {
  struct Pair a, b = *in;
  memset(&a, 0, sizeof a);
  a.where = &k;
  a.weight = b.weight;
  b = a;
  return *b.where + b.weight + b.parts[1];
}

// CHECK-LABEL: @punned(
// CHECK-NOT: alloca
// CHECK: ret
unsigned punned(double d) {
  union { double real; unsigned half[2]; unsigned char byte[8]; } u = {d};
  u.byte[6] ^= 0x80;
  return u.half[1] + (u.real > 1);
}

// CHECK-LABEL: @refused(
// CHECK: %indexed = alloca
// CHECK: %escapes = alloca
// CHECK: %shaky = alloca
int refused(int i) {
  int indexed[2] = {4, 5}, escapes = 1;
  volatile int shaky = 2;
  sscanf("7", "%d", &escapes);
  return indexed[i] + escapes + shaky;
}

int main(void) {
  struct Pair p = {0, 2.5, {1, 2, 3}};
  printf("%d %d %g %u %d\n", pruned(0), pruned(1), aggregates(&p, 4), punned(3.25), refused(1));
}
