// RUN: %emit-O0 %s -o %t.ll
// RUN: %opt -passes='print<fixopt-relations>' -disable-output %t.ll 2>&1 | FileCheck %s
// RUN: %opt -passes='print<fixopt-relations>,print<fixopt-dependences>' -fixopt-dense-budget=200000 -disable-output %t.ll 2>&1 | FileCheck %s --check-prefix=DEEP
// RUN: %opt -passes='print<fixopt-relations>' -fixopt-dense-budget=100 -disable-output %t.ll 2>&1 | FileCheck %s --check-prefix=POOR
double a[100][100], b[100];

// One relation for each pair of accesses and each loop that can carry it.
// CHECK-LABEL: relations of 'sweep'
// CHECK-NEXT: nest
// CHECK-NEXT: output dependence from b[i] {{.*}} to b[i] {{.*}}: {carried by t, distance (*, 0), i' = i, t' >= t + 1,
// CHECK-NEXT: flow dependence from b[i] {{.*}} to b[i - 1] {{.*}}: {carried by t, distance (*, 1), i' = i + 1, t' >= t + 1, t >= 0, t <= m - 1, i >= 1, i <= n - 1, t' >= 0, t' <= m - 1, i' >= 1, i' <= n - 1}
// CHECK-NEXT: flow dependence from b[i] {{.*}} to b[i - 1] {{.*}}: {carried by i, distance (0, 1), i' = i + 1, t' = t, i' >= i + 1,
// CHECK-NEXT: anti dependence from b[i - 1] {{.*}} to b[i] {{.*}}: {carried by t, distance (*, -1), i' = i - 1, t' >= t + 1,
// CHECK-NEXT: assumes: {}
// POOR-LABEL: relations of 'sweep'
// POOR-NEXT: nest
// POOR-NEXT: no model: {it has too many dependences; raise -fixopt-dense-budget}
void sweep(int m, int n) {
  for (int t = 0; t < m; t++)
    for (int i = 1; i < n; i++)
      b[i] = b[i - 1];
}

// The constraints speak of i as the source has it, though it counts down.
// CHECK-LABEL: relations of 'down'
// CHECK: flow {{.*}}: {carried by i, distance (1), i' = i - 1, i' <= i - 1, i <= 98, i >= 0, i' <= 98, i' >= 0}
// CHECK-NEXT: assumes
void down(void) {
  for (int i = 98; i >= 0; i--)
    b[i] = b[i + 1];
}

// CHECK-LABEL: relations of 'imperfect'
// CHECK-NEXT: nest
// CHECK-NEXT: flow {{.*}}: {loop-independent, distance (0), i' = i, i >= 0, i <= 99, i' >= 0, i' <= 99, j' >= 0, j' <= i'}
// CHECK-NEXT: assumes
void imperfect(void) {
  for (int i = 0; i < 100; i++) {
    b[i] = 0;
    for (int j = 0; j <= i; j++)
      a[i][j] = b[i];
  }
}

// Only the domains show that the two triangles never meet.
// CHECK-LABEL: relations of 'mirror'
// CHECK-NEXT: nest
// CHECK-NEXT: assumes
void mirror(void) {
  for (int i = 0; i < 100; i++)
    for (int j = 0; j < i; j++)
      a[i][j] = a[j][i];
}

// CHECK-LABEL: relations of 'total'
// CHECK-COUNT-3: {carried by i, distance (*), reduction, i' >= i + 1,
// CHECK-NEXT: assumes: {p apart from q}
void total(long *p, int *q) {
  for (int i = 0; i < 100; i++)
    p[0] += q[i];
}

// Stores of four bytes, one byte apart.
// CHECK-LABEL: relations of 'overlap'
// CHECK: output {{.*}}: {carried by i, distance (*), i' >= i + 1, i' >= i - 3, i' <= i + 3,
void overlap(char *p) {
  for (int i = 0; i < 100; i++)
    *(int *)(p + i) = i;
}

// Six relations, but 364 direction vectors.
// DEEP-LABEL: relations of 'deep'
// DEEP-COUNT-6: output dependence
// DEEP-NEXT: assumes
// DEEP-LABEL: dependences of 'deep'
// DEEP-NEXT: nest
// DEEP-NEXT: no model: {it has too many dependences; raise -fixopt-dense-budget}
#define LOOP(i) for (int i = 0; i < 3; i++)
void deep(void) {
  LOOP(i) LOOP(j) LOOP(k) LOOP(l) LOOP(m) LOOP(n)
    b[0] = 1;
}
