// What a nest assumes, and that a question whose answer goes unused adds nothing.
// RUN: %emit-O0 %s | %opt -passes='print<fixopt-dependences>' -disable-output 2>&1 | FileCheck %s
// RUN: %emit -g %s | %remarks -passes=fixopt-ssa,fixopt-interchange,fixopt-contract 2>&1 | FileCheck %s --check-prefix=REMARK
// RUN: %emit %s | %opt -passes=fixopt-ssa,fixopt-contract,fixopt-dce -S | FileCheck %s --check-prefix=IR
#include <stdlib.h>
int a[100][100], table[256];

// CHECK-LABEL: narrowSubscript
// CHECK: assumes: {{{.*}}-n - from + 256 >= 0
void narrowSubscript(int n, int from) {
  for (int i = 0; i < n; i++)
    table[(unsigned char)(from + i)] = i;
}

// The left side would be affine if it did not wrap, but the right side is not.
// CHECK-LABEL: halfAffineGuard
// CHECK: assumes: {}
void halfAffineGuard(int n, int from) {
  for (int i = 0; i < n; i++)
    if ((signed char)(from + i) < table[i] + 1)
      a[0][i] = 0;
}

// The last offset has the factor 2^80, which is 0 in the 64 bits of our coefficients.
void hugeCoefficients(long n, char *bytes) {
  for (long i = 0; i <= n * (1 << 20); i++)
    for (long j = 0; j <= i * (1 << 20); j++)
      for (long k = 0; k <= j * (1 << 20); k++)
        // REMARK: :[[@LINE+1]]:{{.*}} a subscript is not affine
        bytes[k * (1 << 20)] += 1;
}

typedef unsigned Unaligned __attribute__((aligned(1), may_alias));
void overlappingSums(int n, char *restrict bytes) {
  // REMARK: :[[@LINE+1]]:{{.*}} moving loop 'j' outwards would reverse
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++)
      *(Unaligned *)(bytes + 2 * i) += a[j][i];
}

void separateSums(int n, char *restrict bytes) {
  // REMARK: :[[@LINE+1]]:{{.*}} interchanged
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++)
      *(Unaligned *)(bytes + 4 * (i + j) + 1) += a[j][i];
}

// That (int)i is i holds only for a small n, so n is tested though the loops walk over memory.
// IR-LABEL: @truncatedCounter(
// IR: icmp ule i64 %{{.*}}, 4294967295
// IR: nest.fallback:
void truncatedCounter(long n, double *restrict to, const double *restrict from) {
  double *t = malloc(n * sizeof *t);
  // REMARK: :[[@LINE+1]]:{{.*}} contracted
  for (long i = 0; i < n; i++)
    t[i] = from[(int)i];
  for (long i = 0; i < n; i++)
    to[i] = t[i];
  free(t);
}
