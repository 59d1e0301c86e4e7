// RUN: %emit %s > %t.ll
// RUN: for approach in summaries functional call-strings; do \
// RUN:   %opt -passes=fixopt-ssa,fixopt-ipcp -fixopt-ipcp-approach=$approach -S %t.ll | FileCheck %s && \
// RUN:   %execute %s --passes=fixopt-ipcp --options=-fixopt-ipcp-approach=$approach || exit 1; done
#include <stdio.h>
static int mode = 2, level, table[8], wild[8];
volatile int input = 5;

static int scale(int x, int factor) { return x * factor + mode; }
static void setLevel(int to) { level = to; }
static int checked(int i) { return i < 0 || i >= 8 || table[i] > 99 ? puts("never") : table[i]; }
static int hidden(int x) { return x == 1 ? 10 : wild[0] > 9 ? 20 : 30; }
int (*volatile escape)(int) = hidden;
__attribute__((weak)) int replaceable(void) { return 4; }

// CHECK-LABEL: define internal i32 @hidden(
// CHECK: icmp eq i32 %x, 1
// CHECK: load i32, ptr @wild
// CHECK-NEXT: icmp
// CHECK-LABEL: @main(
// CHECK: call i32 (ptr, ...) @printf(ptr noundef @.str{{.*}}, i32 noundef 6, i32 noundef %
// CHECK: [[WEAK:%.*]] = call i32 @replaceable()
// CHECK: load i32, ptr @level
// CHECK: @printf({{.*}} [[WEAK]]
int main(void) {
  setLevel(6);
  printf("%d %d\n", level, scale(input, 3) + scale(input + 1, 3));
  printf("%d %d\n", replaceable(), level);
  for (int i = 0; i < 8; i++)
    table[i] = (unsigned)input * i % 100;
  sscanf("77", "%d", wild);
  printf("%d %d %d\n", checked(input & 7), hidden(1), escape(2));
}

// CHECK-LABEL: define internal i32 @scale(
// CHECK: mul nsw i32 %x, 3
// CHECK: add {{.*}} %mul, 2
// CHECK-LABEL: define internal i32 @checked(
// CHECK-NOT: call i32 @puts
