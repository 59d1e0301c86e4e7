// Each scalar pass has a debug counter. With no rewrite allowed the pass changes
// nothing, and with any few the program still prints the same.
// RUN: rm -rf %t && mkdir %t && cd %t && %emit %s > source.ll
// RUN: lli source.ll > expected && FileCheck %s < expected
// RUN: %opt -passes=fixopt-ssa source.ll -S -o values.ll
// RUN: %opt -passes=fixopt-simplify-cfg,fixopt-rotate values.ll -S -o rotated.ll

// RUN: for test in source:{ssa,copy-prop} rotated:{full-unroll,strength-reduce} \
// RUN:     values:{cse,dce,const-prop,simplify-cfg,peephole,check-elim,pre,sink,rotate,layout}; do \
// RUN:   input=${test/:*/}.ll pass=fixopt-${test/*:/} && \
// RUN:   opt -S < $input > before.ll && \
// RUN:   %opt -passes=$pass -debug-counter=$pass=100000 -S < $input > none.ll 2> log && \
// RUN:   grep "^$pass: skipping rewrite 1, " log && not grep making log && \
// RUN:   diff <(sed 's/ *; preds.*//' before.ll) <(sed 's/ *; preds.*//' none.ll) || exit 1; \
// RUN:   for chunks in $(seq -s: 0 2 400) $(seq -s: 1 3 400); do \
// RUN:     %opt -passes=$pass -debug-counter=$pass=$chunks -S < $input > some.ll 2> log && \
// RUN:     grep -q "^$pass: making" log && not cmp -s before.ll some.ll && \
// RUN:     lli some.ll | diff expected - || exit 1; \
// RUN:   done; \
// RUN: done

// CHECK: 30 3 7 17 96 7 12 210 22
#include <stdio.h>

struct Pair { int first, second; };

int pairs(int x) {
  struct Pair p = {x, 2}, q = p;
  int unread[2], unused = x * 7 + 1;
  unread[x & 1] = unused;
  return q.first * q.second + (x + 1) * (x + 1) + (x + 1);
}
int constants(int x) {
  int one = 1;
  if (one + 1 == 2)
    x += one * 1;
  return x == 3 ? x : 0;
}
int checked(unsigned n) {
  int small = n & 7;
  if (small > 9)
    return -1;
  return small / 2 + small % 3 + 3;
}
int partly(int c, int a, int b) {
  int sum = 0;
  if (c)
    sum = a * b + (a ^ b);
  return sum + a * b + (a ^ b) - 21;
}
int delayed(int c, int a) {
  int square = a * a, twice = a + a;
  if (c)
    return square * a + 4 * twice;
  return 0;
}
int cold(int x) {
  if (__builtin_expect(x < 0, 0))
    x = puts("negative");
  for (int i = 0; i < 2; i++)
    x += i;
  return x;
}
int unrolled(int x) {
  for (int i = 0; i < 4; i++)
    x += i;
  return x;
}
int strided(const int *a, int n, int by) {
  int sum = 0;
  for (int i = 0; i < n; i++)
    sum += a[2 * i] * (by + 1) + i * i;
  return sum;
}
int polynomial(int x) { return x * x * x + 3 * x * x + x; }

int main(void) {
  int a[] = {1, 0, 20, 0, 20, 0};
  printf("%d %d %d %d %d %d %d %d %d\n", pairs(3) + 4, constants(2), checked(5),
         partly(1, 3, 4), delayed(1, 4), cold(6), unrolled(6), strided(a, 3, 4),
         polynomial(2));
}
