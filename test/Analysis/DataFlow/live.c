// RUN: %emit-O0 %s > %t.ll
// RUN: %opt -passes='print<fixopt-live>' -disable-output %t.ll 2>&1 | FileCheck %s --check-prefix=PLAIN
// RUN: %opt -passes='print<fixopt-true-live>' -disable-output %t.ll 2>&1 | FileCheck %s --check-prefix=TRUE
// RUN: %emit %s | %opt -passes='fixopt-ssa,print<fixopt-true-live>' -disable-output 2>&1 \
// RUN:   | FileCheck %s --check-prefix=SSA

// The counter only feeds itself.
int sum(int n) {
  int total = 0, counter = 0;
  // PLAIN: line [[#@LINE+2]]: {n, total, counter}
  // TRUE: line [[#@LINE+1]]: {n, total}
  while (n > 0) {
    counter++;
    total += n--;
  }
  // PLAIN: line [[#@LINE+2]]: {total}
  // TRUE: line [[#@LINE+1]]: {total}
  return total;
}
// SSA:      while.cond:
// SSA-NEXT:   in: {total{{[0-9]*}}, n.addr{{[0-9]*}}}
