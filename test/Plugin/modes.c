// RUN: fixopt-cc -O2 -S -o /dev/null -Xclang -fdebug-pass-manager %s 2>&1 | FileCheck %s --check-prefix=BOOST
// BOOST: Running pass: InstCombinePass
// BOOST: Running pass: fixopt-

// RUN: fixopt-cc -O0 -S -o /dev/null -Xclang -fdebug-pass-manager -mllvm -fixopt-standalone %s 2>&1 \
// RUN:   | FileCheck %s --check-prefix=NONE --implicit-check-not=fixopt-
// NONE: Running pass:

// RUN: fixopt-cc -O2 -S -o /dev/null -Xclang -fdebug-pass-manager -mllvm -fixopt-standalone %s 2>&1 \
// RUN:   | FileCheck %s --check-prefix=ALONE --implicit-check-not='Running pass: {{SROA|InstCombine|GVN|Inliner}}'
// ALONE: Running pass: fixopt-ssa

// RUN: clang -O2 -fpass-plugin=%plugin -mllvm -fixopt-standalone -Rpass=fixopt -c -o /dev/null %s 2>&1 \
// RUN:   | FileCheck %s --check-prefix=REMARK

// RUN: %emit %s > %t.ll
// RUN: %opt -passes='fixopt<O2>' -S %t.ll | FileCheck %s --check-prefix=OPT
// RUN: %opt -passes='fixopt<O2>' -opt-bisect-limit=0 -S %t.ll 2>&1 | FileCheck %s --check-prefix=OFF
// RUN: %opt -passes=fixopt-ssa,fixopt-cse -fixopt-disable=ssa,fixopt-cse -S %t.ll | FileCheck %s --check-prefix=OFF
// RUN: not %opt -passes=fixopt-ssa -fixopt-disable=sssa %t.ll 2>&1 | FileCheck %s --check-prefix=TYPO
// TYPO: no fixopt pass is called 'sssa'
// RUN: %opt -passes=fixopt-const-prop -fixopt-solver-budget=1 -pass-remarks-missed=fixopt -disable-output %t.ll 2>&1 \
// RUN:   | FileCheck %s --check-prefix=BUDGET
// BUDGET: stopped analysing part of 'twice'; raise -fixopt-solver-budget

// OPT-LABEL: @twice(
// OPT-NOT: alloca
// OFF-LABEL: i32 @twice(
// OFF: alloca
int twice(int x, int y) {
  // REMARK: modes.c:[[#@LINE+1]]:{{.*}} removed a repeated expression [-Rpass=fixopt-cse]
  return x * y + x * y;
}

// OPT-LABEL: @untouched(
// OPT: alloca
__attribute__((optnone)) int untouched(int x) { return x + 0; }
