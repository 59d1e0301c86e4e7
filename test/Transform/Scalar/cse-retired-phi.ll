; The merge for %first has equal inputs and goes. %second needs the same one.
; RUN: %opt -passes=fixopt-cse -S %s -o %t.ll && lli %t.ll
; RUN: FileCheck %s --implicit-check-not=poison --implicit-check-not=load < %t.ll
; CHECK: define i32 @main(
define i32 @main() {
entry:
  %cell = alloca i32
  store i32 7, ptr %cell
  br label %loop
loop:
  %again = phi i1 [ true, %entry ], [ false, %latch ]
  br i1 %again, label %join, label %copy
join:
  br label %latch
latch:
  %first = load i32, ptr %cell
  %second = load i32, ptr %cell
  %status = sub i32 %second, 7
  br i1 %again, label %loop, label %done
copy:
  %old = load i32, ptr %cell
  store i32 %old, ptr %cell
  br label %join
done:
  ret i32 %status
}
