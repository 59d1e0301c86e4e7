; A loop invariant says nothing where one of its sides may be poison.
; RUN: %opt -passes=fixopt-check-elim -S %s | FileCheck %s

declare void @abort()
declare i1 @stops()

; With %size below 5, %limit is poison, and the loop ends before it is tested.
; CHECK-LABEL: @early_limit(
; CHECK: %inside = icmp ult i64 %i, %size
define void @early_limit(i64 noundef %size) {
entry:
  %limit = sub nuw i64 %size, 5
  br label %loop
loop:
  %i = phi i64 [ 0, %entry ], [ %next, %latch ]
  %inside = icmp ult i64 %i, %size
  br i1 %inside, label %latch, label %fail
latch:
  %next = add nuw i64 %i, 1
  %more = icmp ult i64 %next, %limit
  br i1 %more, label %loop, label %done
fail:
  call void @abort()
  unreachable
done:
  ret void
}

; CHECK-LABEL: @guarded_limit(
; CHECK-NOT: @abort
; CHECK: ret void
define void @guarded_limit(i64 noundef %size) {
entry:
  %enough = icmp uge i64 %size, 5
  br i1 %enough, label %before, label %done
before:
  %limit = sub nuw i64 %size, 5
  br label %loop
loop:
  %i = phi i64 [ 0, %before ], [ %next, %latch ]
  %inside = icmp ult i64 %i, %size
  br i1 %inside, label %latch, label %fail
latch:
  %next = add nuw i64 %i, 1
  %more = icmp ult i64 %next, %limit
  br i1 %more, label %loop, label %done
fail:
  call void @abort()
  unreachable
done:
  ret void
}

; With %n zero, %start is poison in the first iteration alone, where nothing
; uses it. So %i need not lie below %start, nor %n be positive, in the second.
; CHECK-LABEL: @poisoned_start(
; CHECK: %below = icmp ult i64 %i, %n
declare void @use(i1)
define void @poisoned_start(i64 noundef %n) {
entry:
  %start = sub nuw i64 %n, 1
  br label %loop
loop:
  %i = phi i64 [ %start, %entry ], [ %zero, %loop ]
  %below = icmp ult i64 %i, %n
  call void @use(i1 %below)
  %zero = and i64 %n, 0
  %stop = call i1 @stops()
  br i1 %stop, label %done, label %loop
done:
  ret void
}
