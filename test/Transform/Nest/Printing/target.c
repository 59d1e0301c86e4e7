// RUN: %emit --target=x86_64-linux-gnu %s > %t.ll
// RUN: %opt -disable-output %t.ll -passes='print<fixopt-target>' 2>&1 | FileCheck %s
// RUN: %opt -disable-output %t.ll -passes='print<fixopt-target>' -fixopt-vector-registers=12 -fixopt-l1-bytes=1024 -fixopt-format=json 2>&1 | FileCheck %s --check-prefix=OPTIONS
// OPTIONS: {"analysis":"target","subject":"plain",
// OPTIONS-SAME: {"label":"vector registers","facts":["12"]}
// OPTIONS-SAME: {"label":"cache bytes","facts":["1024",

// CHECK-LABEL: target of 'plain':
// CHECK: vector bytes: {16}
// CHECK: vector registers: {16}
// CHECK: fused multiply-add: {no}
// CHECK: masked stores: {no}
void plain(void) {}

// CHECK-LABEL: target of 'wide':
// CHECK: vector bytes: {32}
// CHECK: fused multiply-add: {yes}
// CHECK: masked stores: {yes}
__attribute__((target("avx2,fma"))) void wide(void) {}
