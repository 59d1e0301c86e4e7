// RUN: %emit-O0 %s > %t.ll
// RUN: for solver in naive round-robin lifo fifo rpo scc recursive sweep; do \
// RUN:   %opt -passes='print<fixopt-available>' -fixopt-solver=$solver -disable-output %t.ll 2>&1 \
// RUN:   | FileCheck %s || exit 1; done

// CHECK-LABEL: available of 'loop':
void loop(int a, int b) {
  int x, y;
  x = a + b;          // CHECK: line [[#@LINE]]: {}
  y = a * b;          // CHECK: line [[#@LINE]]: {a + b}
  while (y > a + b) { // CHECK: line [[#@LINE]]: {a + b}
    a = a + 1;        // CHECK: line [[#@LINE]]: {a + b}
    x = a + b;        // CHECK: line [[#@LINE]]: {}
  }
}

int g, h;
void other(void);
// CHECK-LABEL: available of 'loads':
void loads(int *p) {
  int x = g + *p;
  h = x;   // CHECK: line [[#@LINE]]: {g, *p, g + *p}
  other(); // CHECK: line [[#@LINE]]: {g}
  x = 0;   // CHECK: line [[#@LINE]]: {}
}
