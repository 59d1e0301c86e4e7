// A loop that waits for a plain flag gets no facts; one that counts does.
// RUN: %emit %s | %opt -passes=fixopt-ssa,fixopt-annotate-alias -S | FileCheck %s
static int stop, limit = 9, cells[16];
void interrupt(void) { stop = 1, limit = 0; }

// CHECK-LABEL: define internal void @waits(ptr noundef %to)
// CHECK-NOT: !noalias
// CHECK-LABEL: define internal void @counts(ptr noalias noundef %to)
// CHECK: !noalias
static void waits(int *to) {
  while (!stop)
    ++*to;
}
static void counts(int *to) {
  for (int i = 0; i < limit; i++)
    ++*to;
}
void run(int k) { waits(cells + k), counts(cells + k); }
