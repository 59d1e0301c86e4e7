// RUN: %emit %s | opt -passes=mem2reg -S > %t.ll
// DEFINE: %{eval} = -print-all-alias-modref-info -disable-output %t.ll 2>&1
// RUN: %opt -aa-pipeline=basic-aa -passes=aa-eval %{eval} | FileCheck %s -DANSWER=MayAlias
// RUN: %opt -aa-pipeline=fixopt-steensgaard -passes=aa-eval %{eval} | FileCheck %s -DANSWER=NoAlias
// RUN: %opt -aa-pipeline=fixopt-andersen -passes=aa-eval %{eval} | FileCheck %s -DANSWER=NoAlias
// RUN: %opt -aa-pipeline=fixopt-flow -passes='aa-eval,instcombine,aa-eval' %{eval} | FileCheck %s -DANSWER=NoAlias

// Our own passes use the facts, and the summaries of calls.
// RUN: %opt -passes=fixopt-cse,fixopt-dce -S %t.ll | FileCheck %s --check-prefix=OURS
// RUN: %execute %s --passes=fixopt-ssa,fixopt-cse,fixopt-dce
// RUN: %execute %s --passes='default<O3>' --options=-aa-pipeline=basic-aa,fixopt-flow

// CHECK-LABEL: Function: shared:
// CHECK: MayAlias: i32* %p, i32* %q
// OURS-LABEL: @shared(
// OURS: load
int shared(int *p, int *q) {
  *p = 1, *q = 2;
  return *p;
}

static int count;
static void note(int n) { count += n; }

// CHECK-LABEL: Function: apart:
// CHECK: [[ANSWER]]: i32* %p, i32* %q
// OURS-LABEL: define internal i32 @apart(
// OURS-NOT: store i32 7
// OURS: ret i32 1
static int apart(int *p, int *q) {
  *p = 7;
  note(*q);
  *p = 1, *q = 2;
  note(1);
  return *p;
}

int main(void) {
  int x = 0, y = 3, z;
  return apart(&x, &y) + shared(&z, &z) + count != 7;
}
