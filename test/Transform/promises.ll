; Attributes and metadata must still be true after a pass.
; RUN: %opt -passes=fixopt-ipcp -S %s | FileCheck %s --check-prefix=IPCP
; RUN: %opt -passes='fixopt-ipcp,default<O2>' %s -o %t.bc
; RUN: llvm-extract --func=main --recursive --keep-const-init --glob=cell --glob=fixed %t.bc | lli
; RUN: %opt -passes=fixopt-inline -S %s | FileCheck %s --check-prefix=INFER
; RUN: %opt -passes=fixopt-rotate -S %s | FileCheck %s --check-prefix=HOIST
; RUN: %opt -passes=fixopt-heap-to-stack -S %s | FileCheck %s --check-prefix=STACK

@cell = global i32 0
@fixed = constant i32 2

; A store to @cell itself would not be based on the parameter.
; IPCP-LABEL: @set(
; IPCP: store i32 2, ptr %to
define internal void @set(ptr noalias initializes((0, 4)) %to, ptr %from) noinline memory(argmem: readwrite) {
  %v = load i32, ptr %from
  store i32 %v, ptr %to
  ret void
}
define i32 @main() {
  call void @set(ptr @cell, ptr @fixed)
  %v = load i32, ptr @cell
  %status = sub i32 %v, 2
  ret i32 %status
}

; nocallback has no effect on a definition, and a callee without mustprogress
; may spin for ever.
; INFER: define void @called_back() {
; INFER: define i32 @waits() [[WAITS:#[0-9]+]]
; INFER: attributes [[WAITS]] = { mustprogress nounwind memory(none) }
declare void @unknown()
define void @leaf() noinline nocallback {
  call void @unknown()
  ret void
}
define void @called_back() {
  call void @leaf()
  ret void
}
declare i32 @spins() nounwind memory(none)
define i32 @waits() mustprogress {
  %v = call i32 @spins()
  ret i32 %v
}

; Where the load did not run, the memory may have another type.
; HOIST-LABEL: @speculated(
; HOIST: %v = load i32, ptr %p, align 4{{$}}
; HOIST: loop:
declare i1 @goes_on(i32) nounwind memory(inaccessiblemem: readwrite)
define void @speculated(ptr align 4 dereferenceable(4) %p) {
entry:
  br label %loop
loop:
  %first = call i1 @goes_on(i32 0)
  %v = load i32, ptr %p, !tbaa !0
  %more = call i1 @goes_on(i32 %v)
  br i1 %more, label %loop, label %done
done:
  ret void
}

; Only one of the two ways round has to end, so the merged one need not.
; HOIST-LABEL: @may_spin(
; HOIST: loop.latch:
; HOIST-NEXT: br label %loop{{$}}
define void @may_spin(i1 %inner) {
entry:
  br label %loop
loop:
  br i1 %inner, label %ending, label %endless
ending:
  br label %loop, !llvm.loop !3
endless:
  br label %loop
}

; STACK-LABEL: @aligned(
; STACK: alloca [64 x i8], align 64
; STACK-LABEL: @tagged(
; STACK: @malloc(
declare ptr @malloc(i64)
declare void @free(ptr)
define i32 @aligned() {
  %p = call align 64 ptr @malloc(i64 64)
  store i32 1, ptr %p, align 64
  %v = load i32, ptr %p, align 64
  call void @free(ptr %p)
  ret i32 %v
}
define i32 @tagged() sanitize_memtag {
  %p = call ptr @malloc(i64 64)
  store i32 1, ptr %p
  %v = load i32, ptr %p
  call void @free(ptr %p)
  ret i32 %v
}

!0 = !{!1, !1, i64 0}
!1 = !{!"int", !2}
!2 = !{!"types"}
!3 = distinct !{!3, !4}
!4 = !{!"llvm.loop.mustprogress"}
