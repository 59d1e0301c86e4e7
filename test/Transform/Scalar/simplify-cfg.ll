; RUN: %opt -passes=fixopt-simplify-cfg -S %s -o %t.ll
; RUN: FileCheck %s < %t.ll
; RUN: lli %t.ll
declare i32 @getpid()
declare i32 @__gxx_personality_v0(...)

; CHECK-LABEL: @chain(
; CHECK-NOT: br
; CHECK: ret i32 1
define i32 @chain() {
  br i1 true, label %empty, label %never
empty:
  br label %end
never:
  br label %end
end:
  %r = phi i32 [ 1, %empty ], [ 2, %never ]
  ret i32 %r
}

; CHECK-LABEL: @emptyCycle(
; CHECK: [[LOOP:.*]]:
; CHECK-NEXT: br label %[[LOOP]]
define void @emptyCycle() {
  br label %a
a:
  br label %b
b:
  br label %a
}

; Speculation drops the promise.
; CHECK-LABEL: @choice(
; CHECK: add i32 %x, 1
; CHECK-NEXT: select
define i32 @choice(i1 %c, i32 %x) {
  br i1 %c, label %then, label %end
then:
  %y = add nsw i32 %x, 1
  br label %end
end:
  %r = phi i32 [ %y, %then ], [ %x, %0 ]
  ret i32 %r
}

; CHECK-LABEL: @mayTrap(
; CHECK-NEXT: br i1 %c
define i32 @mayTrap(i1 %c, i32 %x) {
  br i1 %c, label %then, label %end
then:
  %y = udiv i32 7, %x
  br label %end
end:
  %r = phi i32 [ %y, %then ], [ %x, %0 ]
  ret i32 %r
}

; CHECK-LABEL: @threaded(
; CHECK-NEXT: br i1 %c, label %then, label %no
define i32 @threaded(i1 %c) {
  br i1 %c, label %then, label %join
then:
  %id = call i32 @getpid()
  %some = icmp ne i32 %id, 0
  br label %join
join:
  %both = phi i1 [ %some, %then ], [ false, %0 ]
  br i1 %both, label %yes, label %no
yes:
  ret i32 1
no:
  ret i32 0
}

; CHECK-LABEL: @idleCleanup(
; CHECK: call i32 @getpid()
; CHECK-NEXT: ret void
define void @idleCleanup() personality ptr @__gxx_personality_v0 {
  invoke i32 @getpid() to label %end unwind label %pad
pad:
  %e = landingpad { ptr, i32 } cleanup
  resume { ptr, i32 } %e
end:
  ret void
}

define i32 @main() {
  %one = call i32 @chain()
  %two = call i32 @choice(i1 true, i32 %one)
  %three = call i32 @mayTrap(i1 true, i32 %two)
  %also = call i32 @threaded(i1 true)
  %four = add i32 %three, %also
  %zero = sub i32 %four, 4
  ret i32 %zero
}
