; What passes must keep in mind as they copy or merge code.
; RUN: %opt -passes=fixopt-sink -S %s | FileCheck %s --check-prefix=SINK
; RUN: %opt -passes=fixopt-pre -S %s | FileCheck %s --check-prefix=PRE
; RUN: %opt -passes=fixopt-simplify-cfg -S %s | FileCheck %s --check-prefix=SELECT
; RUN: %opt -passes=fixopt-full-unroll -S %s | FileCheck %s --check-prefix=UNROLL
; RUN: %opt -passes=fixopt-strength-reduce -S %s | FileCheck %s --check-prefix=COUNTERS

declare i32 @unique(i32) noduplicate speculatable nounwind willreturn memory(none)
declare void @use(i32)
declare i1 @goes_on(i8)

; SINK-LABEL: @two_users(
; SINK-NEXT: call i32 @unique(
; SINK-NOT: call i32 @unique(
; SINK-LABEL: @partly_redundant(
define void @two_users(i32 %x) {
  %v = call i32 @unique(i32 %x)
  switch i32 %x, label %done [ i32 0, label %first
                               i32 1, label %second ]
first:
  call void @use(i32 %v)
  ret void
second:
  call void @use(i32 %v)
  ret void
done:
  ret void
}

; PRE-LABEL: @partly_redundant(
; PRE: join:
; PRE-NEXT: %again = call i32 @unique(
define i32 @partly_redundant(i1 %c, i32 %x) {
  br i1 %c, label %then, label %join
then:
  %v = call i32 @unique(i32 %x)
  call void @use(i32 %v)
  br label %join
join:
  %again = call i32 @unique(i32 %x)
  ret i32 %again
}

; Only one of the two ways round has to end, so the merged one need not.
; SELECT-LABEL: @may_spin(
; SELECT: select
; SELECT-NEXT: br label %loop{{$}}
define void @may_spin(i1 %c) {
entry:
  br label %loop
loop:
  %i = phi i32 [ 0, %entry ], [ %next, %ending ], [ %i, %body ]
  %more = call i1 @goes_on(i8 0)
  br i1 %more, label %body, label %done
done:
  ret void
body:
  br i1 %c, label %ending, label %loop
ending:
  %next = add i32 %i, 1
  br label %loop, !llvm.loop !0
}

; A copy of the latch would have no edge from the stray block.
; UNROLL-LABEL: @stray_entry(
; UNROLL: br i1 %more, label %loop, label %done
define void @stray_entry() {
entry:
  br label %loop
loop:
  %i = phi i32 [ 0, %entry ], [ %next, %latch ]
  br label %latch
stray:
  br label %latch
latch:
  %v = phi i32 [ %i, %loop ], [ 7, %stray ]
  call void @use(i32 %v)
  %next = add i32 %i, 1
  %more = icmp slt i32 %next, 3
  br i1 %more, label %loop, label %done
done:
  ret void
}

; The step of %idle may overflow into poison, and %product does not.
; COUNTERS-LABEL: @poisoned_step(
; COUNTERS: call i1 @goes_on(i8 %running)
define void @poisoned_step(i8 %s) {
entry:
  br label %loop
loop:
  %i = phi i8 [ 0, %entry ], [ %next, %loop ]
  %idle = phi i8 [ 0, %entry ], [ %idle.next, %loop ]
  %scaled = mul i8 %i, %s
  %product = mul i8 %scaled, 3
  %more = call i1 @goes_on(i8 %product)
  %next = add i8 %i, 1
  %step = mul nsw i8 %s, 3
  %idle.next = add i8 %idle, %step
  br i1 %more, label %loop, label %done
done:
  ret void
}

!0 = distinct !{!0, !1}
!1 = !{!"llvm.loop.mustprogress"}
