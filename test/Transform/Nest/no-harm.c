// Nests that a new order would slow down.
// RUN: fixopt-cc -O3 -g -c %s -o /dev/null -Rpass=fixopt-loop-nest -Rpass-missed=fixopt-loop-nest \
// RUN:   -fno-caret-diagnostics 2>&1 | FileCheck %s --implicit-check-not=interchanged --implicit-check-not=fused

// The rows of twelve bound every loop.
void smallByType(int n, double a[12][12]) {
  // CHECK-DAG: :[[@LINE+1]]:{{.*}} it is too small to gain
  for (int j = 0; j < n; j++)
    for (int i = 0; i < n; i++)
      a[i][j] *= 2;
}

// Fields of one struct share their lines.
void fiveVectors(int n, double (*r)[37][37][5]) {
  // CHECK-DAG: :[[@LINE+1]]:{{.*}} left a loop nest
  for (int k = 0; k < n; k++)
    for (int j = 0; j < n; j++)
      for (int i = 0; i < n; i++) {
        double first = r[k][j][i][0], last = r[k][j][i][4];
        r[k][j][i][0] = last - r[k][j][i][2];
        r[k][j][i][4] = first;
      }
}

// What is behind a row pointer has strides too, though it has no subscripts.
void rowPointers(int n, double *restrict c, double **a, double **b) {
  for (int i = 0; i < n; i++)
    for (int k = 0; k < n; k++)
      for (int j = 0; j < n; j++)
        c[i * n + j] = c[i * n + j] * a[i][k] + b[k][j];
}

double grid[999][999], sums[999];
void fewRows(int n, const char *wanted) {
  for (int i = 0; i < n; i++)
    // CHECK-DAG: :[[@LINE+1]]:{{.*}} a test of its data decides whether a loop runs
    if (wanted[i] > 3)
      for (int j = 0; j < n; j++)
        sums[i] += grid[j][i];
}

// LLVM unrolls both loops, and keeps the array in registers.
double threeAndThree(const double *p, const double *q) {
  double d[3], sum = 0;
  for (int k = 0; k < 3; k++)
    d[k] = p[k] - q[k];
  for (int k = 0; k < 3; k++)
    sum += d[k] * d[k];
  return sum;
}

// The calls take all the time, in any order.
__attribute__((const)) double costly(double);
void calls(int n) {
  // CHECK-DAG: :[[@LINE+1]]:{{.*}} no other order promises to be faster
  for (int j = 0; j < n; j++)
    for (int i = 0; i < n; i++)
      grid[i][j] = costly(costly(costly(grid[i][j])));
}
