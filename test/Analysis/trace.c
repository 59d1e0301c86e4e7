// RUN: %emit-O0 %s > %t.ll
// RUN: %opt -passes='print<fixopt-live>' -fixopt-trace=3 -disable-output %t.ll 2>&1 | FileCheck %s
// RUN: %opt -passes='print<fixopt-intervals>' -fixopt-trace=999 -disable-output %t.ll 2>&1 | FileCheck %s --check-prefix=RANGES
// RUN: %opt -passes='print<fixopt-cfg>' -disable-output %t.ll 2>&1 | FileCheck %s --check-prefix=CFG
// RUN: %opt -passes='print<fixopt-vliw>' -fixopt-format=json -disable-output %t.ll 2>&1 | FileCheck %s --check-prefix=VLIW

// CHECK:      strategy naive, {{[0-9]+}} evaluations:
// CHECK:      strategy sweep, {{[0-9]+}} evaluations:
// CHECK-COUNT-3: changed: {
// CHECK-NOT:  changed

// Both tests of an && hold in the loop.
// RANGES:     while.body:
// RANGES-NEXT: in: {n = [2, max], steps = [0, 9]
// RANGES:     strategy sweep
// RANGES:     steps merged at while.cond changed: {[0, 0]}
// RANGES:     steps merged at while.cond changed: {[0, 10]}

// VLIW: {"analysis":"vliw","subject":"halvings","sections":[{"name":"b0",{{.*}}"label":"cycle 0","facts":["{{[a-z]+}}: 
int halvings(int n) {
  int steps = 0;
  while (n > 1 && steps < 10)
    n /= 2, steps++;
  // CFG: line [[@LINE+1]]: {%{{[0-9]+}} = load i32, ptr %steps, align 4, ret i32 %{{[0-9]+}}}
  return steps;
}
