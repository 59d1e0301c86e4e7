// A nest stays where the code generator could round its new form differently.
// DEFINE: %{transform} = %remarks -passes=fixopt-ssa,fixopt-interchange 2>&1
// RUN: %emit -g --target=i686-linux-gnu -march=i686 %s | %{transform} | FileCheck %s --check-prefixes=CHECK,X87
// RUN: %emit -g --target=x86_64-linux-gnu -mno-sse2 %s | %{transform} | FileCheck %s --check-prefixes=CHECK,X87
// RUN: %emit -g --target=i686-linux-gnu -msse2 %s | %{transform} | FileCheck %s --check-prefixes=CHECK,SSE
// RUN: %emit -g --target=x86_64-linux-gnu %s | %{transform} | FileCheck %s --check-prefixes=CHECK,SSE
double a[500][500], b[500][500];
long double wide[500][500];

#define COLUMNS for (int j = 0; j < 500; j++) for (int i = 0; i < 500; i++)

// X87: :[[@LINE+2]]:{{.*}} the x87 unit would round its results differently
// SSE: :[[@LINE+1]]:{{.*}} interchanged
void sums(void) { COLUMNS a[i][j] += b[i][j]; }

// CHECK: :[[@LINE+1]]:{{.*}} interchanged
void copies(void) { COLUMNS a[i][j] = b[i][j]; }

// CHECK: :[[@LINE+1]]:{{.*}} interchanged
void fullWidth(void) { COLUMNS wide[i][j] += 1; }

// SSE: :[[@LINE+1]]:{{.*}} its multiply-add is fused only if it is inlined
void mayBeInlined(void) { COLUMNS a[i][j] += b[i][j] * 3; }

// SSE: :[[@LINE+1]]:{{.*}} interchanged
__attribute__((noinline)) void staysApart(void) { COLUMNS a[i][j] += b[i][j] * 3; }

void both(void) { mayBeInlined(), staysApart(); }
__attribute__((target("fma"))) void fusing(void) { both(); }
