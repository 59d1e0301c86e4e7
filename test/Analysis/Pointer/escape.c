// RUN: %emit-O0 %s | %opt -passes='print<fixopt-escape>,print<fixopt-call-graph>' -disable-output 2>&1 | FileCheck %s
#include <stdlib.h>
void keep(void *);
static void *global;

void *example(void) {
  void **x = malloc(8); // CHECK: malloc@[[#@LINE]]: {local}
  void *y = malloc(8);  // CHECK: malloc@[[#@LINE]]: {escapes to unknown code}
  x[0] = y;
  return y;
}

static int fill(void **out, int n) {
  global = malloc(1);  // CHECK-DAG: malloc@[[#@LINE]]: {reachable from a global}
  *out = malloc(1);    // CHECK-DAG: malloc@[[#@LINE]]: {reachable from an argument}
  return n ? fill(out, n - 1) : 0;
}

void loop(int n) {
  void *last = 0;
  int (*filler)(void **, int) = fill;
  filler(&last, n);
  while (n--)
    last = malloc(1);  // CHECK-DAG: malloc@[[#@LINE]]: {outlives a trip of its loop}
  keep(0);
}

// CHECK-LABEL: call-graph of
// CHECK:      loop:
// CHECK-NEXT:   calls: {fill, unknown}
// CHECK-NEXT: fill, recursive:
