// RUN: %emit-O0 %s | %opt -disable-output -passes='print<fixopt-bands>' 2>&1 | FileCheck %s --strict-whitespace
// RUN: %emit-O0 %s | %opt -disable-output -passes='print<fixopt-schedule>' 2>&1 | FileCheck %s --check-prefix=LOOPS

// CHECK-LABEL: bands of 'columns':
// CHECK-NEXT: {{^}}  nest at line [[@LINE+5]] of columns:
// CHECK-NEXT: {{^}}    band: {[i]}
// CHECK-NEXT: {{^}}      band: {[j], parallel}
// CHECK-NEXT: {{^}}        S0: {a[i][j] at line [[@LINE+4]]}
void columns(double a[1000][1000]) {
  for (int j = 0; j < 1000; j++)
    for (int i = 0; i < 1000; i++)
      a[i][j] *= 2;
}

// LOOPS-LABEL: int sweeps_nest1(
// LOOPS-NEXT: for (long tt = 0;
// LOOPS-NEXT: for (long ii = {{.*}}; ii++) {
// LOOPS-NEXT: for (long t = max(
// LOOPS: b[i - 2 * t] = a[i - 2 * t - 1] + a[i - 2 * t + 1];

// A row has an entry for each statement below it.
// CHECK-LABEL: bands of 'sweeps':
// CHECK: band: {[t; t] / {{[0-9]+}}, [2*t + i; 2*t + k + 1] / {{[0-9]+}}
// CHECK: S0: {b[i] at line [[@LINE+6]]}
// CHECK: S1: {a[k] at line [[@LINE+7]]}
double a[40000000], b[40000000];
void sweeps(void) {
  for (int t = 0; t < 100; t++) {
    for (int i = 1; i < 39999999; i++)
      b[i] = a[i - 1] + a[i + 1];
    for (int k = 1; k < 39999999; k++)
      a[k] = b[k - 1] + b[k + 1];
  }
}

// CHECK-LABEL: bands of 'calls':
// CHECK: left as it is: {it calls 'sweeps'}
void calls(int n) {
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++)
      sweeps();
}
