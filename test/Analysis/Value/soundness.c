// The run-time check passes on the real analysis, and catches a transfer
// function that forgets wrap-around.
// RUN: %root/utils/difftest %s --modes=sound
// RUN: not %root/utils/difftest %s --modes=sound --options=-fixopt-assert-broken-sums | FileCheck %s
// CHECK: fixopt: false claim in 'ahead'{{.*}} in {{.*}}[12, max]
// CHECK: first guilty pass: fixopt-assert-facts
volatile unsigned top = 0xfffffffe;
__attribute__((noinline)) unsigned ahead(unsigned i) { return i < 8 ? 0 : i + 4; }
int main(void) { return ahead(top) != 2; }
