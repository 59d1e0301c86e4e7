; RUN: %opt -passes=fixopt-layout -S %s -o %t.ll
; RUN: FileCheck %s < %t.ll
; RUN: lli %t.ll
declare void @abort()

; The loop is in one piece, the colder arm gets the jump, and the abort is last.
; CHECK-LABEL: @main(
; CHECK: {{^}}test:
; CHECK: {{^}}body:
; CHECK: {{^}}often:
; CHECK: {{^}}seldom:
; CHECK: {{^}}next:
; CHECK: {{^}}done:
; CHECK: {{^}}fail:
define i32 @main() {
entry:
  br label %test
fail:
  call void @abort()
  unreachable
seldom:
  br label %next
test:
  %i = phi i32 [ 9, %entry ], [ %less, %next ]
  %end = icmp eq i32 %i, 0
  br i1 %end, label %done, label %body
done:
  ret i32 %i
body:
  %three = icmp eq i32 %i, 3
  br i1 %three, label %seldom, label %often, !prof !0
next:
  %less = sub i32 %i, 1
  br label %test
often:
  %wrong = icmp sgt i32 %i, 9
  br i1 %wrong, label %fail, label %next
}

; With nothing to choose by, the order stays.
; CHECK-LABEL: @even(
; CHECK: {{^}}first:
; CHECK: {{^}}second:
define void @even(i1 %c) {
  br i1 %c, label %first, label %second
first:
  ret void
second:
  ret void
}

!0 = !{!"branch_weights", i32 1, i32 8}
