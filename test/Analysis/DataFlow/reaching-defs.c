// RUN: %emit-O0 %s | %opt -passes='print<fixopt-reaching-defs>' -disable-output 2>&1 | FileCheck %s

// CHECK-LABEL: reaching-defs of 'factorial':
int factorial(int x) {
  int y, z;
  // CHECK: line [[#FIRST:@LINE+1]]: {x@param, y@?, z@?}
  y = x;
  z = 1;
  // CHECK: line [[#@LINE+1]]: {x@param, y@[[#FIRST]], y@[[#@LINE+3]], z@[[#FIRST+1]], z@[[#@LINE+2]]}
  while (y > 1) {
    z = z * y;
    y = y - 1;
  }
  y = 0;
  // CHECK: line [[#@LINE+1]]: {x@param, y@[[#@LINE-1]], z@[[#FIRST+1]], z@[[#FIRST+4]]}
  return z;
}
