// Clang marks every loop for -O1 and -fno-unroll-loops as it does for a pragma.
// DEFINE: %{compile} = fixopt-cc -g -c %s -o /dev/null -Rpass=fixopt-loop-nest -Rpass-missed=fixopt-loop-nest -fno-caret-diagnostics
// DEFINE: %{flag} = FileCheck %s --check-prefixes=CHECK,FLAG --implicit-check-not=jammed
// RUN: %{compile} -O1 2>&1 | %{flag}
// RUN: %{compile} -O1 -std=c99 2>&1 | %{flag}
// RUN: %{compile} -O3 -fno-unroll-loops 2>&1 | %{flag}
// RUN: %{compile} -O1 -mllvm -fixopt-standalone 2>&1 | %{flag}
// RUN: %{compile} -O3 -DPRAGMA 2>&1 | FileCheck %s --check-prefixes=CHECK,PRAGMA --implicit-check-not=interchanged
// RUN: %emit -fno-unroll-loops %s | %opt -passes=fixopt-ssa,fixopt-loop-nest -S | FileCheck %s --check-prefix=IR
// RUN: %emit -fno-unroll-loops %s | %remarks -passes=fixopt-ssa,fixopt-unroll 2>&1 | FileCheck %s --check-prefix=UNROLL
double a[700][700], b[700][700], c[700][700];

#ifdef PRAGMA
#define KEEP _Pragma("nounroll")
#else
#define KEEP
#endif

// IR-NOT: llvm.loop.unroll.runtime.disable
// IR: !"fixopt.optimized"
// IR-NOT: llvm.loop.unroll.runtime.disable
// UNROLL: unrolling is switched off for its loops
void product(void) {
  // FLAG-NOT: pragma
  // FLAG: interchanged loops 'i', 'j', 'k' to 'i', 'k', 'j'
  // FLAG-NOT: pragma
  // PRAGMA: a loop has a pragma of its own
  KEEP for (int i = 0; i < 700; i++)
    KEEP for (int j = 0; j < 700; j++)
      KEEP for (int k = 0; k < 700; k++)
        c[i][j] += a[i][k] * b[k][j];
}

void columns(int n) {
  for (int j = 0; j < n; j++)
#pragma clang loop interleave_count(2)
    // CHECK: :[[@LINE+1]]:{{.*}} a loop has a pragma of its own
    for (int i = 0; i < n; i++)
      a[i][j] += 1;
}
