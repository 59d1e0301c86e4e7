; A loop reuses the slots of its first iteration, which a promise may forbid.
; RUN: %opt -passes=fixopt-tail-rec -S %s | FileCheck %s
declare void @fill(ptr captures(none))

; CHECK-LABEL: @lent(
; CHECK: br label %again
; CHECK-NOT: call void @lent
define void @lent() {
  %slot = alloca i32
  call void @fill(ptr %slot)
  call void @lent()
  ret void
}

; CHECK-LABEL: @invariant(
; CHECK: {{^ *}}call void @invariant()
define void @invariant() {
  %slot = alloca i32
  call void @fill(ptr %slot)
  %token = call ptr @llvm.invariant.start.p0(i64 4, ptr %slot)
  call void @invariant()
  ret void
}
