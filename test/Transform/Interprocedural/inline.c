// RUN: %emit %s | %opt -passes=fixopt-ssa -S > %t.ll
// RUN: %opt -passes=fixopt-inline -S %t.ll | FileCheck %s --check-prefixes=CHECK,ALL
// RUN: %opt -passes=fixopt-inline -fixopt-inline-strategy=leaf -S %t.ll | FileCheck %s --check-prefixes=CHECK,LEAF
// RUN: %opt -passes=fixopt-inline -fixopt-inline-strategy=non-recursive -S %t.ll | FileCheck %s --check-prefixes=CHECK,ALL
// RUN: %execute %s --passes=fixopt-inline
int printf(const char *, ...);

static int max(int a, int b) { return a > b ? a : b; }
static void show(int x) { printf("%d\n", x); }
static int fib(int n) { return n < 2 ? n : fib(n - 1) + fib(n - 2); }
__attribute__((noinline)) static int kept(int x) { return x; }
__attribute__((weak)) int replaceable(void) { return 1; }

// CHECK-LABEL: @absolute(
// CHECK-NOT: call
// CHECK: ret
// CHECK-NOT: @max(
int absolute(int x) { return max(x, -x); }

// CHECK-LABEL: @main(
// CHECK: call i32 @fib(
// CHECK: call i32 @kept(
// CHECK: call i32 @replaceable(
// LEAF: call void @show(
// ALL-NOT: @show(
int main(void) { show(absolute(-3) + fib(9) + kept(2) + replaceable()); }
