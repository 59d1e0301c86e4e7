// The new loops round a multiply-add as the target does, so LLVM cannot fold it otherwise.
// DEFINE: %{transform} = %opt -passes=fixopt-ssa,fixopt-interchange -S
// RUN: %emit --target=x86_64-linux-gnu %s | %{transform} | FileCheck %s --check-prefix=TWICE
// RUN: %emit --target=x86_64-linux-gnu -mfma %s | %{transform} | FileCheck %s --check-prefix=FUSED
// TWICE: nest.body
// TWICE: fmul double
// TWICE-NEXT: fadd double
// FUSED-NOT: fadd
void fill(int n, double *cells) {
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++)
      cells[j * n + i] = i * 0.9 - 0.05;
}
