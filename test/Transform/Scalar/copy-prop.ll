; RUN: %opt -passes=fixopt-copy-prop -S %s -o %t.ll
; RUN: FileCheck %s < %t.ll
; RUN: lli %t.ll

; CHECK-LABEL: @cycle(
; CHECK-NOT: phi
; CHECK: ret i32 %x
define i32 @cycle(i32 %x, i1 %c) {
entry:
  br i1 %c, label %left, label %right
left:
  %a = phi i32 [ %x, %entry ], [ %b, %right ]
  br label %right
right:
  %b = phi i32 [ %x, %entry ], [ %a, %left ]
  br i1 %c, label %left, label %end
end:
  ret i32 %b
}

; CHECK-LABEL: @slots(
; CHECK: %other = load i32, ptr %differs
; CHECK: add i32 %x, %other
define i32 @slots(i32 %x, i1 %c) {
  %same = alloca i32
  %differs = alloca i32
  store i32 %x, ptr %same
  store i32 %x, ptr %differs
  br i1 %c, label %then, label %end
then:
  %copy = load i32, ptr %differs
  store i32 %copy, ptr %same
  store i32 -5, ptr %differs
  br label %end
end:
  %value = load i32, ptr %same
  %other = load i32, ptr %differs
  %sum = add i32 %value, %other
  ret i32 %sum
}

define i32 @main() {
  %five = call i32 @cycle(i32 5, i1 false)
  %zero = call i32 @slots(i32 %five, i1 true)
  ret i32 %zero
}
