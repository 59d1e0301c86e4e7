// RUN: %emit %s | %opt -passes=fixopt-ssa,fixopt-specialize -S | FileCheck %s
// RUN: %emit %s | %opt -passes=fixopt-ssa,fixopt-specialize -fixopt-growth-budget=0 -pass-remarks-missed=fixopt -S 2>&1 \
// RUN:   | FileCheck %s --check-prefix=BUDGET --implicit-check-not=.specialized
// RUN: %execute %s --passes=fixopt-specialize
// BUDGET: raise -fixopt-growth-budget
#include <stdio.h>
static int square(int x) { return x * x; }

void map(int (*f)(int), int *a, int n) {
  if (n)
    *a = f(*a), map(f, a + 1, n - 1);
}

int remainders(const int *a, int n, int modulus) {
  int sum = 0;
  while (n--)
    sum += a[n] % modulus;
  return sum;
}

int plain(int x) { return x + 1; }

// CHECK-LABEL: @main(
// CHECK: call void @map.specialized(
// CHECK: call i32 @remainders.specialized(
// CHECK: call i32 @plain(
int main(int argc, char **argv) {
  int a[] = {1, 2, 3};
  map(square, a, 3);
  printf("%d %d\n", remainders(a, 2 + argc, 7), plain(1));
}

// CHECK-LABEL: define internal void @map.specialized(
// CHECK: call i32 @square(
// CHECK: call void @map.specialized(
// CHECK-LABEL: define internal i32 @remainders.specialized(
// CHECK: srem i32 %{{.*}}, 7
