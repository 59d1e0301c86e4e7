; The store to element j + 1 is read as element j in the next iteration, before
; the variable's life ends. Within one iteration the two do not alias.
; RUN: %opt -passes=fixopt-dce -S %s | FileCheck %s
; CHECK-NOT: store i32 8
; CHECK: store i32 7, ptr %after
declare void @use(i32)

define void @rotated(i64 %n) {
entry:
  %table = alloca [16 x i32]
  call void @llvm.lifetime.start.p0(ptr %table)
  br label %read
read:
  %j = phi i64 [ 0, %entry ], [ %next, %write ]
  %at = getelementptr inbounds i32, ptr %table, i64 %j
  %value = load i32, ptr %at
  call void @use(i32 %value)
  call void @llvm.lifetime.end.p0(ptr %table)
  %more = icmp ult i64 %j, %n
  br i1 %more, label %write, label %done
write:
  call void @llvm.lifetime.start.p0(ptr %table)
  %next = add nuw nsw i64 %j, 1
  %after = getelementptr inbounds i32, ptr %table, i64 %next
  store i32 8, ptr %after
  store i32 7, ptr %after
  br label %read
done:
  ret void
}
