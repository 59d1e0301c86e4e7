// A debug counter lets through only the rewrites that it names.
// RUN: %emit %s | %opt -passes=fixopt-ssa -S > %t.ll
// RUN: %opt -passes=fixopt-devirt -debug-counter=fixopt-devirt=1 -S %t.ll 2>&1 | FileCheck %s
// RUN: for pass in devirt inline specialize private-copies annotate-alias heap-to-stack tail-rec; do \
// RUN:   %opt -passes=fixopt-$pass -debug-counter=fixopt-$pass=999 -S < %t.ll 2> %t.log | diff - %t.ll && \
// RUN:   grep -q "fixopt-$pass: skipping rewrite 0" %t.log || exit 1; done
// RUN: %execute %s --passes=fixopt-ssa,fixopt-heap-to-stack --options=-debug-counter=fixopt-heap-to-stack=1

// CHECK: fixopt-devirt: skipping rewrite 0, of 'call' in main
// CHECK: fixopt-devirt: making rewrite 1, of 'call' in main
// CHECK-LABEL: @main(
// CHECK: call i32 %
// CHECK: call i32 @down(
#include <stdlib.h>
static int up(int x) { return x + 1; }
static int down(int x) { return x > 0 ? down(x - 1) : x; }
void map(int (*f)(int), int *to, int *from, int n) {
  while (n--)
    to[n] = f(from[n]);
}
int main(int argc, char **argv) {
  int (*table[])(int) = {up, down}, (**entry)(int) = argc ? table : table;
  int *a = calloc(2, 4), *b = calloc(2, 4), *c = calloc(2, 4), *d = calloc(2, 4);
  map(up, a, b, 2);
  c[argc] = entry[0](d[argc]);
  int result = entry[1](a[0] + c[argc]);
  free(argc ? c : d);
  return result;
}
