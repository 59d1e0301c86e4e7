// A multiply-add rounds as often as it does on the function's target.
// RUN: %emit -g --target=x86_64-linux-gnu %s | %opt -disable-output -passes='print<fixopt-schedule>' -fixopt-loop-force=1 2>&1 | FileCheck %s --check-prefix=TWICE
// RUN: %emit -g --target=x86_64-linux-gnu -mfma %s | %opt -disable-output -passes='print<fixopt-schedule>' -fixopt-loop-force=1 2>&1 | FileCheck %s --check-prefix=ONCE
// RUN: %emit -g --target=aarch64-linux-gnu %s | %opt -disable-output -passes='print<fixopt-schedule>' -fixopt-loop-force=1 2> %t.c
// RUN: FileCheck %s --check-prefix=EITHER < %t.c
// RUN: %emit --target=aarch64-linux-gnu -Wall -Werror %t.c | grep -c 'call.*llvm.fmuladd' | FileCheck %s --check-prefix=ONE
// TWICE: = b[{{.*}}] - a[{{.*}}] * s;
// ONCE: = fma(-a[{{.*}}], s, b[{{.*}}]);
// EITHER: = multiply_add_f64(-a[{{.*}}], s, b[{{.*}}]);
// EITHER: a[{{.*}}] = {{.*}} * s + 1.0;
// ONE: {{^1$}}
void subtract(double s, double *restrict a, double *restrict b) {
  double t[100];
  for (int i = 0; i < 100; i++)
    t[i] = b[i] - a[i] * s;
  for (int i = 0; i < 100; i++) {
    double product = t[i] * s;
    a[i] = product + 1;
  }
}
