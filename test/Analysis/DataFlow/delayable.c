// RUN: %emit-O0 %s | %opt -passes='print<fixopt-delayable>' -disable-output 2>&1 | FileCheck %s
int cell;
void partlyDead(int x, int c) {
  int t = x + 1;
  if (c)      // CHECK: line [[#@LINE]]: {t = x + 1}
    cell = t; // CHECK: line [[#@LINE]]: {t = x + 1}
  cell = 0;   // CHECK: line [[#@LINE]]: {}
}
