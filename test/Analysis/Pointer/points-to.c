// RUN: %emit-O0 %s > %t.ll
// DEFINE: %{print} = %opt -passes='print<fixopt-points-to>' -disable-output %t.ll
// RUN: %{print} 2>&1 | FileCheck %s --check-prefixes=CHECK,INCLUSION,ANDERSEN
// RUN: %{print} -fixopt-points-to=flow 2>&1 | FileCheck %s --check-prefixes=CHECK,INCLUSION,FLOW
// RUN: %{print} -fixopt-points-to=steensgaard 2>&1 | FileCheck %s --check-prefixes=CHECK,UNIFIED
// RUN: %{print} -fixopt-points-to-budget=0 2>&1 | FileCheck %s --check-prefixes=CHECK,UNIFIED
#include <stdlib.h>
#include <string.h>

// x -> first, y -> second, first -> second. Unification gives the same classes.
// CHECK-DAG: example.x: {example.malloc@[[#@LINE+4]]}
// CHECK-DAG: example.y: {example.malloc@[[#@LINE+4]]}
// CHECK-DAG: example.malloc@[[#@LINE+2]]: {example.malloc@[[#@LINE+3]]}
void example(void) {
  void **x = malloc(16);
  long *y = malloc(16);
  x[0] = y;
  y[1] = 7;
}

static int a, b, c, d, e, f;
static void *wrapper(void) { return malloc(4); }
void outside(int **);

// CHECK-LABEL: function fields:
void fields(void) {
  struct { int *first, *second; } s = {0}, copy;
  s.first = &a, s.second = &b;
  memcpy(&copy, &s, sizeof s);
  int *p = copy.second, *one = wrapper(), *two = wrapper();
  // INCLUSION: p@[[#@LINE+2]]: {@b}
  // UNIFIED: p@[[#@LINE+1]]: {@a, @b}
  *p = 0;
  // CHECK: two@[[#@LINE+1]]: {fields.wrapper@[[#@LINE-4]]#2}
  *two = *one;
}

// CHECK-LABEL: function ordered:
void ordered(void) {
  int *p = &c, **to = &p;
  *to = &d;
  // ANDERSEN: p@[[#@LINE+2]]: {@c, @d}
  // FLOW: p@[[#@LINE+1]]: {@d}
  *p = 0;
}

// CHECK-LABEL: function open:
void open(void) {
  int *p = &e;
  outside(&p);
  int *q = (int *)((long)&f ^ rand());
  *p = 0; // CHECK: p@[[#@LINE]]: {unknown}
  *q = 0; // CHECK: q@[[#@LINE]]: {unknown}
  // CHECK: writes: {anything}
}
