; The inner loop's header is the outer loop's latch.
; RUN: %opt -passes=fixopt-rotate -S %s -o %t.ll && lli %t.ll
; RUN: %remarks -passes=fixopt-rotate %s 2>&1 | grep "to its bottom" | count 2
define i32 @main() {
entry:
  br label %outer
outer:
  %k = phi i32 [ 0, %entry ], [ %sum, %inner ]
  %more = icmp slt i32 %k, 9
  br i1 %more, label %body, label %done
body:
  br label %inner
inner:
  %i = phi i32 [ %next, %step ], [ 0, %body ]
  %own = phi i32 [ %sum, %step ], [ %k, %body ]
  %sum = add i32 %own, %i
  %enough = icmp sgt i32 %sum, 8
  br i1 %enough, label %outer, label %step
step:
  %next = add i32 %i, 1
  br label %inner
done:
  %wrong = sub i32 %k, 10
  ret i32 %wrong
}
