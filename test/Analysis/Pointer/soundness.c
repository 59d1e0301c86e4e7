// The run-time check passes on the real analyses, and catches a set that lacks
// a target.
// RUN: %root/utils/difftest %s --modes=pointers
// RUN: not %root/utils/difftest %s --modes=pointers --options=-fixopt-assert-broken-targets | FileCheck %s
// CHECK: fixopt: false claim in 'bump': an access is within its steensgaard set
static int a, b;
__attribute__((noinline)) static void bump(int *p) { ++*p; }
int main(void) {
  bump(&a), bump(&b);
  return a - b;
}
