; Both sides of a branch lead straight to the loop's header.
; RUN: %opt -passes=fixopt-unroll -S %s -o %t.ll && lli %t.ll
; RUN: FileCheck %s < %t.ll
; CHECK: phi i64 [ 0, %nest.fallback ], [ %next, %loop ]
@cells = global [8 x i64] zeroinitializer
define void @fill(i1 %side, i64 %count) {
entry:
  br i1 %side, label %loop, label %loop
loop:
  %i = phi i64 [ 0, %entry ], [ 0, %entry ], [ %next, %loop ]
  %cell = getelementptr inbounds i64, ptr @cells, i64 %i
  store i64 %i, ptr %cell
  %next = add nsw i64 %i, 1
  %more = icmp slt i64 %next, %count
  br i1 %more, label %loop, label %done
done:
  ret void
}
define i32 @main() {
  call void @fill(i1 true, i64 8)
  %last = load i32, ptr getelementptr (i64, ptr @cells, i64 7)
  %status = sub i32 %last, 7
  ret i32 %status
}
