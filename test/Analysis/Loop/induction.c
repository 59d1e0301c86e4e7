// RUN: %emit-O0 %s | %opt -passes='print<fixopt-induction>' -disable-output 2>&1 | FileCheck %s
int out[100];

// CHECK-LABEL: induction of 'cubic':
// CHECK:      trip count: {42}
// CHECK-NEXT: x: {#, differences [0; 1]}
// CHECK-NEXT: y@{{[0-9]+}}: {3*#^3 - 5*#^2 + 4*# + 13, differences [13; 2; 8; 18]}
void cubic(void) {
  for (int x = 0; x < 42; x++) {
    int y = 3 * x * x * x - 5 * x * x + 4 * x + 13;
    out[x] = y;
  }
}

// CHECK-LABEL: induction of 'triangle':
// CHECK: trip count: {max(0, (n - from + 3) / 3)}
// CHECK: sum: {(2*from*# + 3*#^2 - 3*#) / 2, differences [0; from; 3]}
int triangle(int from, int n) {
  int sum = 0;
  for (int i = from; i <= n; i += 3)
    sum += i;
  return sum;
}

// The counter may wrap past the limit, and the doubling is no polynomial.
// CHECK-LABEL: induction of 'unknown':
// CHECK:     trip count: {unknown}
// CHECK-NOT: power
unsigned unknown(unsigned n) {
  unsigned power = 1;
  for (unsigned i = 0; i <= n; i += 2)
    power *= 2;
  return power;
}
