// RUN: %emit-O0 %s | %opt -passes='print<fixopt-dependences>' -disable-output 2>&1 | FileCheck %s
double a[100][100], b[100];
void print(double);

// CHECK-LABEL: diagonal
// CHECK: flow dependence from a[i][j] {{.*}} to a[i - 1][j - 1] {{.*}}direction (<, <), distance (1, 1)
// CHECK-NEXT: assumes: {}
void diagonal(void) {
  for (int i = 1; i < 100; i++)
    for (int j = 1; j < 100; j++)
      a[i][j] += a[i - 1][j - 1];
}

// The real solution i = i' + 1/2 is no dependence.
// CHECK-LABEL: parity
// CHECK-NOT: dependence from
// CHECK: assumes
void parity(void) {
  for (int i = 0; i < 49; i++)
    b[2 * i] = b[2 * i + 1];
}

// The two triangles never meet.
// CHECK-LABEL: mirror
// CHECK-NOT: dependence from
// CHECK: assumes
void mirror(void) {
  for (int i = 0; i < 100; i++)
    for (int j = 0; j < i; j++)
      a[i][j] = a[j][i];
}

// CHECK-LABEL: flat
// CHECK: anti dependence from {{.*}}direction (<, =), distance (2, 0)
// CHECK: assumes: {{.*}}apart from
void flat(int n, double *p, double *q) {
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++)
      p[i * n + j] = p[(i + 2) * n + j] + q[j];
}

// CHECK-LABEL: accumulate
// CHECK: flow dependence from b[i] {{.*}}direction (=, <), distance (0, *)
void accumulate(void) {
  for (int i = 0; i < 100; i++)
    for (int j = 0; j < 100; j++)
      b[i] += a[i][j];
}

// CHECK-LABEL: noisy
// CHECK: no model: {it calls 'print'}
void noisy(void) {
  for (int i = 0; i < 100; i++)
    print(b[i]);
}
