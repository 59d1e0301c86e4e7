// RUN: %emit %s | %remarks -passes=fixopt-ssa,fixopt-loop-nest -fixopt-nest-budget=1 2>&1 | FileCheck %s
// CHECK:     interchanged
// CHECK:     raise -fixopt-nest-budget
// CHECK-NOT: interchanged
void twice(int n, int *p) {
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++)
      p[j * n + i] += 1;
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++)
      p[j * n + i] *= 3;
}

// RUN: %emit %s | %remarks -passes=fixopt-ssa,fixopt-loop-nest -fixopt-dependence-budget=5 2>&1 | FileCheck %s --check-prefix=STEPS --implicit-check-not=interchanged
// STEPS: it has too many dependences; see -fixopt-dependence-budget
