// RUN: %emit %s | %opt -passes=fixopt-ssa,fixopt-sink -S | FileCheck %s
// RUN: %execute %s --passes=fixopt-ssa,fixopt-sink
#include <stdio.h>
int cell;

// CHECK-LABEL: @oneBranch(
// CHECK: if.then:
// CHECK-NEXT: add nsw i32 %x, 1
void oneBranch(int x, int c) {
  int t = x + 1;
  if (c)
    cell = t;
}

// CHECK-LABEL: @twoOfThree(
// CHECK: switch
// CHECK-COUNT-2: mul nsw i32 %x, %x
void twoOfThree(int x, int c) {
  int t = x * x;
  switch (c) {
  case 0: cell = t; break;
  case 1: cell -= t; break;
  default: cell++;
  }
}

// CHECK-LABEL: @neverIntoALoop(
// CHECK: mul nsw i32 %x, %x
// CHECK: while.cond:
void neverIntoALoop(int x, int n) {
  int t = x * x;
  while (n--)
    cell += t;
}

// CHECK-LABEL: @usedEverywhere(
// CHECK-NEXT: entry:
// CHECK-NEXT: add nsw i32 %x, 1
int usedEverywhere(int x, int c) {
  int t = x + 1;
  if (c)
    cell = t;
  return t;
}

int main(void) {
  for (int c = 0; c < 3; c++) {
    oneBranch(4, c), twoOfThree(5, c), neverIntoALoop(6, c);
    printf("%d ", cell);
    printf("%d\n", usedEverywhere(7, c));
  }
}
