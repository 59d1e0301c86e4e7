// RUN: %emit %s | %opt -passes=fixopt-ssa,fixopt-heap-to-stack -S | FileCheck %s
// RUN: %execute %s --passes=fixopt-ssa,fixopt-heap-to-stack
#include <stdio.h>
#include <stdlib.h>

// The first block goes on the stack, and the second stays.
// CHECK-LABEL: @example(
// CHECK: alloca [8 x i8], align 16
// CHECK: call noalias ptr @malloc(i64 noundef 4)
int *example(void) {
  int **x = malloc(8), *y = malloc(4);
  *x = y;
  return *x;
}

// CHECK-LABEL: @bounded(
// CHECK-DAG: alloca [1020 x i8], align 16
// CHECK-DAG: alloca [64 x i8], align 64
// CHECK: @llvm.memset
// CHECK-NOT: {{@free|alloc\(}}
// CHECK: ret
int bounded(unsigned char n) {
  int **owner = aligned_alloc(64, 64);
  *owner = calloc(n, 4);
  int value = (*owner)[n / 2];
  free(*owner), free(owner);
  return value;
}

// CHECK-LABEL: @refused(
// CHECK-NOT: alloca
// CHECK: ret
int refused(int n, char *foreign) {
  char *unbounded = malloc(n), *resized = malloc(4), *shared = malloc(4), *last = 0;
  free(realloc(resized, 9));
  free(n ? shared : foreign);
  int equal = 0;
  while (n--) {
    char *next = malloc(4);
    equal += next == last;
    last = next;
  }
  return equal + !unbounded;
}

// CHECK-LABEL: @recursive(
// CHECK-NOT: alloca
// CHECK: ret
int recursive(int n) {
  char *block = calloc(500, 1);
  int value = block[n % 500];
  free(block);
  return n ? recursive(n - 1) ^ value : 0;
}

int main(void) {
  *example() = 1;
  printf("%d %d %d\n", bounded(200), refused(3, 0), recursive(30000));
}
