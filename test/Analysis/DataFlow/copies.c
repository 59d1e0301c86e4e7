// RUN: %emit-O0 %s | %opt -passes='print<fixopt-copies>' -disable-output 2>&1 | FileCheck %s
int copies(int a, int c) {
  int t = a + 1;
  int y = t;
  if (c)    // CHECK: line [[#@LINE]]: {t = a + 1, y = t, y = a + 1}
    t = 0;
  a = y;    // CHECK: line [[#@LINE]]: {y = a + 1}
  return a; // CHECK: line [[#@LINE]]: {a = y}
}
