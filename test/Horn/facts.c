// RUN: %emit-O0 %s > %t.ll
// RUN: %opt -passes='print<fixopt-facts>' -disable-output %t.ll 2> %t.pl
// RUN: FileCheck %s < %t.pl
// RUN: fixopt-horn %t.pl %root/examples/horn/liveness.pl --model=live_in \
// RUN:   | FileCheck %s --check-prefix=LIVE --implicit-check-not=sum.unused
// RUN: fixopt-horn %t.pl %root/examples/horn/points-to.pl --model=points_to \
// RUN:   | grep "^points_to('link\.[xyz]'\|^points_to('link\.malloc\|^points_to('pick\.[rs]'" \
// RUN:   | FileCheck %s --check-prefix=POINTS --implicit-check-not=points_to

// SWI-Prolog reads the same files, odd names and all, and agrees.
// DEFINE: %{all} = swipl -g 'forall(setof(P-O, points_to(P, O), L), print(L))' -t halt
// RUN: fixopt-horn %t.pl %root/examples/horn/points-to.pl --model=points_to > %t.model.pl
// RUN: %{all} %t.model.pl > %t.ours
// RUN: %{all} %t.pl %root/examples/horn/points-to.pl 2>&1 | diff %t.ours -

// RUN: %python %S/Inputs/native.py %plugin %t.ll
// RUN: %opt -passes=fixopt-ssa %t.ll -o %t.ssa.bc
// RUN: %python %S/Inputs/native.py %plugin %t.ssa.bc

#include <stdlib.h>

// CHECK-DAG: entry('@sum', 'sum:entry').
// CHECK-DAG: edge('sum:for.inc', 'sum:for.cond').
// CHECK-DAG: use('sum:for.body', 'sum.total').
// CHECK-DAG: def('sum:for.inc', 'sum.i').
// LIVE:      live_in('sum:for.cond', 'sum.i').
// LIVE-NEXT: live_in('sum:for.cond', 'sum.n').
// LIVE-NEXT: live_in('sum:for.cond', 'sum.total').
// LIVE-NEXT: live_in('sum:for.end', 'sum.total').
int sum(int n) {
  int total = 0, unused = 1;
  for (int i = 0; i < n; i++)
    total += i;
  return total;
}

// CHECK-DAG: object('link.malloc@[[#@LINE+7]]', heap).
// CHECK-DAG: store('&link.x', 'link.call', 0, 8).
// POINTS:      points_to('link.malloc@[[#@LINE+5]]', 'link.malloc@[[#@LINE+6]]').
// POINTS-NEXT: points_to('link.malloc@[[#@LINE+5]]', unknown).
// POINTS-NEXT: points_to('link.x', 'link.malloc@[[#@LINE+3]]').
// POINTS-NEXT: points_to('link.y', 'link.malloc@[[#@LINE+3]]').
void link(void) {
  void **x = malloc(8);
  int *y = malloc(8);
  x[0] = y;
  y[1] = 7; // It may be half of an address.
}

static int odd __asm__("it's\\odd");
static int *same(int *p) { return p; }

// CHECK-DAG: indirect_call('pick.call@[[#@LINE+6]]',
// CHECK-DAG: receives('@same', 1,
// POINTS-NEXT: points_to('pick.r', '@it\'s\\odd').
// POINTS-NEXT: points_to('pick.s', unknown).
int pick(int *s) {
  int *(*f)(int *) = same;
  int *r = f(&odd);
  return *r + *s;
}
