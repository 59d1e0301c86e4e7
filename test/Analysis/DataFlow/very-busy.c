// RUN: %emit-O0 %s | %opt -passes='print<fixopt-very-busy>' -disable-output 2>&1 | FileCheck %s
void mayExit(void);

// CHECK-LABEL: very-busy of 'both':
int both(int a, int b) {
  int x, y;
  mayExit();   // CHECK: line [[#@LINE]]: {}
  if (a > b) { // CHECK: line [[#@LINE]]: {b - a, a - b}
    x = b - a;
    y = a - b; // CHECK: line [[#@LINE]]: {a - b}
  } else {
    y = b - a;
    x = a - b;
  }
  return x * y;
}
