; RUN: fixopt-vliw %s --emit=selected | FileCheck %s
; RUN: llvm-as %s -o %t.bc
; RUN: fixopt-vliw %t.bc --machine=textbook -o %t.direct
; RUN: %opt -passes='print<fixopt-vliw>' -fixopt-vliw-machine=textbook -disable-output %s 2>&1 | diff - %t.direct
target datalayout = "e-i64:64-i128:128-n8:16:32:64-S128"

@table = global [4 x i32] [i32 1, i32 0, i32 258, i32 0]
@pointer = global ptr getelementptr (i8, ptr @table, i64 8)

; CHECK-LABEL: function @addresses
; CHECK:      [[SCALED:%[0-9]+]] = shl %1, 2
; CHECK-NEXT: [[A:%[0-9]+]] = ldu.32 [[[SCALED]], @table+4]
; CHECK-NEXT: st.8 [%0, 3], [[A]]
; CHECK-NEXT: ret [[A]]
define i64 @addresses(ptr %p, i64 %i) {
  %next = add i64 %i, 1
  %item = getelementptr i32, ptr @table, i64 %next
  %word = load i32, ptr %item
  %wide = zext i32 %word to i64
  %byte = trunc i64 %wide to i8
  %field = getelementptr i8, ptr %p, i64 3
  store i8 %byte, ptr %field
  ret i64 %wide
}

; CHECK-LABEL: function @dense
; CHECK: [[AT:%[0-9]+]] = sub %0, 10
; CHECK: br.gtu [[AT]], 4,
; CHECK: jtab [[AT]], [[ONE:b[0-9]]], [[TWO:b[0-9]]], {{b[0-9]}}, [[ONE]], [[TWO]]
define i32 @dense(i32 %key) {
  switch i32 %key, label %other [
    i32 10, label %one
    i32 11, label %two
    i32 13, label %one
    i32 14, label %two
  ]
one:
  ret i32 1
two:
  ret i32 2
other:
  ret i32 0
}

; Truth values are 0 and 1, but signed they are 0 and -1.
; CHECK-LABEL: function @truth
; CHECK-DAG: [[X:%[0-9]+]] = sub 0, %0
; CHECK-DAG: [[Y:%[0-9]+]] = sub 0, %1
; CHECK:     cmp.lt [[X]], [[Y]]
define i1 @truth(i1 %x, i1 %y) {
  %less = icmp slt i1 %x, %y
  ret i1 %less
}

; The two pointers differ on each trip, but each is the other on the next.
; CHECK-LABEL: function @alternating
; CHECK: ld [{{.*}}] {access 1 base 1 every_trip}
; CHECK: st [{{.*}} {access 2 base 2 every_trip}
define void @alternating(ptr noalias %a, ptr noalias %b) {
entry:
  br label %loop
loop:
  %from = phi ptr [ %a, %entry ], [ %to, %loop ]
  %to = phi ptr [ %b, %entry ], [ %from, %loop ]
  %value = load i64, ptr %from
  %less = add i64 %value, -1
  store i64 %less, ptr %to
  %again = icmp ne i64 %less, 0
  br i1 %again, label %loop, label %done
done:
  ret void
}

; CHECK-LABEL: function @separate
; CHECK: ld [{{.*}}] {access 1 base 1 stride 8 every_trip}
; CHECK: st [{{.*}} {access 2 apart 1 base 2 stride 8 every_trip}
define void @separate(ptr noalias %a, ptr %b) {
entry:
  br label %loop
loop:
  %i = phi i64 [ 0, %entry ], [ %next, %loop ]
  %from = getelementptr i64, ptr %a, i64 %i
  %to = getelementptr i64, ptr %b, i64 %i
  %value = load i64, ptr %from
  store i64 %value, ptr %to
  %next = add i64 %i, 1
  %again = icmp ne i64 %value, 0
  br i1 %again, label %loop, label %done
done:
  ret void
}

; CHECK:      data @table size 16 align 4
; CHECK-NEXT:   bytes 0 "\01\00\00\00\00\00\00\00\02\01"
; CHECK:      data @pointer size 8 align 8
; CHECK-NEXT:   address 0 @table+8
