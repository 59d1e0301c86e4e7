// This program overflows, so it is not the pass's fault. But it shows that
// difftest finds the pass after which the output changes.
// RUN: not %execute %s --passes=fixopt-ssa,fixopt-cse,fixopt-check-elim,fixopt-dce | FileCheck %s
// CHECK: first guilty pass: fixopt-check-elim on main
volatile int top = 2147483647;
int main(void) {
  int x = top;
  return x > 0 && x + 1 < 0;
}
