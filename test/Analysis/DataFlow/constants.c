// RUN: %emit-O0 %s > %t.ll
// RUN: %opt -passes='print<fixopt-constants>' -disable-output %t.ll 2>&1 \
// RUN:   | FileCheck %s --check-prefixes=CHECK,SOLVED
// RUN: %opt -passes='print<fixopt-constants>' -fixopt-all-paths -disable-output %t.ll 2>&1 \
// RUN:   | FileCheck %s --check-prefixes=CHECK,PATHS

// CHECK-LABEL: constants of 'joined':
int joined(int c) {
  int x, y;
  if (c)
    x = 2, y = 3;
  else
    x = 3, y = 2;
  int z = x + y;
  // SOLVED: line [[#@LINE+2]]: {}
  // PATHS: line [[#@LINE+1]]: {z = 5}
  return z;
}

// CHECK-LABEL: constants of 'conditional':
void conditional(int x) {
  if (x == 7) {
    int y = x + 3; // CHECK: line [[#@LINE]]: {x = 7}
    if (y != 10)   // CHECK: line [[#@LINE]]: {x = 7, y = 10}
      y = 0;       // CHECK: line [[#@LINE]]: {unreachable}
  }
}

// PATHS-LABEL: constants of 'cyclic':
// PATHS-NEXT: no result: -fixopt-all-paths needs a function without cycles
void cyclic(int n) {
  while (n)
    n--;
}
