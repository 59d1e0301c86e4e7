// RUN: %emit-O0 %s | sed 's/optnone//' > %t.ll
// DEFINE: %{print} = %opt -passes='print<fixopt-ip-constants>' -disable-output %t.ll
// RUN: %{print} -fixopt-ipcp-approach=summaries 2>&1 | FileCheck %s --check-prefixes=CHECK,COPIES,SUMMARY
// RUN: %{print} -fixopt-ipcp-approach=functional 2>&1 | FileCheck %s --check-prefixes=CHECK,APART
// RUN: %{print} -fixopt-ipcp-approach=call-strings -fixopt-ipcp-depth=1 2>&1 | FileCheck %s --check-prefixes=CHECK,APART
// RUN: %{print} -fixopt-ipcp-approach=call-strings -fixopt-ipcp-depth=0 2>&1 | FileCheck %s --check-prefixes=CHECK,MERGED
static int a1, ret;

static void work(void) {
  if (a1)
    work();
  ret = a1;
}

// CHECK-LABEL: function example:
// CHECK-NEXT: constants: {ret@[[#@LINE+8]] = 0}
// CHECK-LABEL: function work:
// SUMMARY-NEXT: constants:
// SUMMARY-NEXT: intervals:
// SUMMARY-NEXT: summary: {ret -> a1}
int example(void) {
  a1 = 0;
  work();
  return 1 - ret;
}

void other(int x) { a1 = x; }

static int same(int x) { return x; }
static int next(int x) { return x + 1; }

// CHECK-LABEL: function callers:
// APART-NEXT: constants: {same()@{{[0-9]+}} = 3, same()@{{[0-9]+}} = 4, next()@{{[0-9]+}} = 6, next()@{{[0-9]+}} = 7}
// COPIES-NEXT: constants: {same()@{{[0-9]+}} = 3, same()@{{[0-9]+}} = 4}
// MERGED-NEXT: constants: {}
// MERGED-NEXT: intervals: {same()@{{[0-9]+}} = [3, 4],
int callers(void) { return same(3) + same(4) + next(5) + next(6); }
