// RUN: %emit-O0 %s > %t.ll
// RUN: for solver in naive round-robin lifo fifo rpo scc recursive sweep; do \
// RUN:   %opt -passes='print<fixopt-intervals>' -fixopt-solver=$solver -disable-output %t.ll 2>&1 \
// RUN:   | FileCheck %s || exit 1; done
int a[42];

// CHECK-LABEL: intervals of 'counted':
int counted(void) {
  int i = 0;
  while (i < 42) { // CHECK: line [[#@LINE]]: {i = [0, 42]}
    a[i] = i;      // CHECK: line [[#@LINE]]: {i = [0, 41]}
    i++;
  }
  return i;        // CHECK: line [[#@LINE]]: {i = [42, 42]}
}

// Only a threshold finds this bound.
// CHECK-LABEL: intervals of 'unequal':
void unequal(void) {
  for (unsigned i = 0; i != 42; i++)
    a[i] = 0; // CHECK: line [[#@LINE]]: {i = [0, 41]}
}

// CHECK-LABEL: intervals of 'both':
void both(int x, int y) {
  if (x >= -1 && y <= 4 && x < y) {
    int z = x * y; // CHECK: line [[#@LINE]]: {x = [-1, 3], y = [0, 4]}
    a[0] = z;      // CHECK: line [[#@LINE]]: {x = [-1, 3], y = [0, 4], z = [-4, 12]}
  }
}

// CHECK-LABEL: intervals of 'cases':
void cases(unsigned char c) {
  switch (c) {
  case 0:
    break;
  case 5: case 9:
    a[0] = 0; // CHECK-DAG: line [[#@LINE]]: {c = [5, 9]}
    break;
  default:
    a[1] = 0; // CHECK-DAG: line [[#@LINE]]: {c = [min, -1] or [1, max]}
  }
}
