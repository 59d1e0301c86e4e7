// RUN: %emit %s > %t.ll
// RUN: %remarks -passes=fixopt-ssa,fixopt-heap-to-stack %t.ll 2>&1 | FileCheck %s
// RUN: %opt -passes=fixopt-ssa,fixopt-heap-to-stack,fixopt-heap-to-stack -S %t.ll | FileCheck %s --check-prefix=IR
// RUN: %execute %s --passes=fixopt-ssa,fixopt-heap-to-stack,fixopt-inline
#include <stdlib.h>
#define USE(bytes, k, then) ({ char *p = calloc(bytes, 1); int r = then; r += p[k]; free(p); r; })
static int none(int k) { return 0; }
int (*hook)(int) = none;

// CHECK-DAG: left on the heap: its function calls unknown code, which may call it again
// IR-LABEL: @calls_back(
// IR-NOT: alloca
// IR: @calloc(
int calls_back(int k) { return USE(64, k, hook(k)); }

// A leaf may have a slot, but must then stay out of the recursion above it.
// CHECK-DAG: moved an allocation of up to 700 bytes
// IR: Function Attrs: noinline
// IR-NEXT: @leaf(
// IR: alloca [700 x i8]
int leaf(int k) { return USE(700, k, 0); }
int recursive(int k) { return k ? leaf(k) ^ recursive(k - 1) : 0; }

// Two full frames fit in one chain of calls, and a second run adds no third.
// CHECK-DAG: left on the heap: its size is not known to fit the frame
// IR-COUNT-2: alloca [4000 x i8]
// IR-NOT: alloca [4000 x i8]
int inner(int k) { return USE(4000, k, 0); }
int middle(int k) { return USE(4000, k, inner(k)); }
int outer(int k) { return USE(4000, k, middle(k)); }

int main(int argc, char **argv) { return calls_back(argc) + recursive(9) + outer(argc); }
