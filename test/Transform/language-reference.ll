; What LLVM's language reference allows, and C seldom makes.
; RUN: %opt -passes='fixopt<O2>' -S %s | FileCheck %s
; RUN: %opt -passes=fixopt-loop-nest -fixopt-loop-force=1 -pass-remarks-missed=fixopt -disable-output %s 2>&1 \
; RUN:   | FileCheck %s --check-prefix=NEST
; RUN: %opt -passes=fixopt-strength-reduce -S %s | FileCheck %s --check-prefix=COUNTERS

; Each lane has a condition of its own.
; CHECK-LABEL: @lanes(
; CHECK: select <2 x i1> %c, <2 x i1> %c, <2 x i1> %other
define <2 x i1> @lanes(<2 x i1> %c, <2 x i1> %other) {
  %r = select <2 x i1> %c, <2 x i1> %c, <2 x i1> %other
  ret <2 x i1> %r
}

; Assembly can give any result.
; CHECK-LABEL: @assembly(
; CHECK: icmp eq i32 %v, 1
; CHECK: phi i32 [ 7,
declare void @effect()
define i32 @assembly() {
entry:
  %v = call i32 asm "movl $$2, $0", "=r"()
  %one = icmp eq i32 %v, 1
  br i1 %one, label %then, label %done
then:
  call void @effect()
  br label %done
done:
  %r = phi i32 [ 7, %then ], [ 8, %entry ]
  ret i32 %r
}

; CHECK-LABEL: @errors(
; CHECK: call swiftcc void @errors(
define swiftcc void @errors(i1 %c, ptr swifterror %error) {
  br i1 %c, label %again, label %done
again:
  call swiftcc void @errors(i1 false, ptr swifterror %error)
  ret void
done:
  call void @effect()
  ret void
}

; CHECK-LABEL: @twice(
; CHECK-COUNT-2: call void @single()
define void @single() {
  call void @effect() noduplicate
  ret void
}
define void @twice() {
  call void @single()
  call void @single()
  ret void
}

; Both pointers can be null, which is an address here.
; CHECK-LABEL: @at_null(
; CHECK: %v = load
@first = internal global i32 0
@second = internal global i32 0
define i32 @at_null(i1 %c) null_pointer_is_valid {
entry:
  %p = select i1 %c, ptr null, ptr @first
  %d = freeze i1 %c
  %q = select i1 %d, ptr null, ptr @second
  store i32 1, ptr %p
  store i32 2, ptr %q
  %v = load i32, ptr %p
  ret i32 %v
}

; NEST: it has an access in another address space
define void @segments(ptr addrspace(256) %to, ptr %from) {
entry:
  br label %loop
loop:
  %i = phi i64 [ 0, %entry ], [ %next, %loop ]
  %a = getelementptr i32, ptr %from, i64 %i
  %b = getelementptr i32, ptr addrspace(256) %to, i64 %i
  %v = load i32, ptr %a
  store i32 %v, ptr addrspace(256) %b
  %next = add nsw i64 %i, 1
  %more = icmp slt i64 %next, 100
  br i1 %more, label %loop, label %done
done:
  ret void
}

; %idle overflows into poison, and %times3 does not.
; COUNTERS-LABEL: @equal_counters(
; COUNTERS: call i1 @goes_on(i8 %running)
declare i1 @goes_on(i8)
define void @equal_counters() {
entry:
  br label %loop
loop:
  %i = phi i8 [ 0, %entry ], [ %next, %loop ]
  %idle = phi i8 [ 0, %entry ], [ %idle.next, %loop ]
  %times3 = mul i8 %i, 3
  %more = call i1 @goes_on(i8 %times3)
  %next = add i8 %i, 1
  %idle.next = add nsw i8 %idle, 3
  br i1 %more, label %loop, label %done
done:
  ret void
}

; CHECK-LABEL: @funclets(
; CHECK: alloca
declare i32 @__CxxFrameHandler3(...)
define i32 @funclets() personality ptr @__CxxFrameHandler3 {
  %slot = alloca i32
  store i32 1, ptr %slot
  %v = load i32, ptr %slot
  ret i32 %v
}
