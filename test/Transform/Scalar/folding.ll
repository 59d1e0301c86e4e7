; Only what is certain is folded.
; RUN: %opt -passes=fixopt-const-prop,fixopt-cse -S %s | FileCheck %s
target triple = "x86_64-linux-gnu"

@own = hidden constant i32 1
@exported = constant i32 2
@declared_member = available_externally constant i32 3
declare void @use(...)

; The executable may replace what a shared library exports.
; CHECK-LABEL: @loads(
; CHECK: @use(i32 1, i32 %b, i32 3, i32 %d)
define void @loads(ptr %p) {
  %a = load i32, ptr @own
  %b = load i32, ptr @exported
  %c = load i32, ptr @declared_member
  call void @llvm.memcpy.p0.p0.i64(ptr %p, ptr @exported, i64 4, i1 false)
  %d = load i32, ptr %p
  call void (...) @use(i32 %a, i32 %b, i32 %c, i32 %d)
  ret void
}

; The compiler's own sine need not be the target's.
; CHECK-LABEL: @calls(
; CHECK: @use(double -3.0{{.*}}, double %sine, double %nan, i32 2)
define void @calls() {
  %floor = call double @llvm.floor.f64(double -2.5)
  %both = call { double, double } @llvm.sincos.f64(double 1.0)
  %sine = extractvalue { double, double } %both, 0
  %nan = call double @llvm.fma.f64(double 0.0, double 0x7FF0000000000000, double 1.0)
  %bits = call i32 @llvm.ctpop.i32(i32 5)
  call void (...) @use(double %floor, double %sine, double %nan, i32 %bits)
  ret void
}

; CHECK-LABEL: @flushed(
; CHECK: ret double %v
define double @flushed() "denormal-fp-math"="dynamic" {
  %v = call double @llvm.ceil.f64(double 0x0000000000000001)
  ret double %v
}

; A call that names this function is an error.
; CHECK-LABEL: @through_pointer(
; CHECK: call void %target()
declare void @forbidden() "dontcall-error"
define void @through_pointer() {
  %target = select i1 true, ptr @forbidden, ptr null
  call void %target()
  ret void
}

; The caller reads the memory, to copy it.
; CHECK-LABEL: @by_value(
; CHECK-COUNT-2: call i32 @first_of(
declare i32 @first_of(ptr byval(i32)) memory(none)
define void @by_value(ptr %p) {
  %a = call i32 @first_of(ptr byval(i32) %p)
  store i32 1, ptr %p
  %b = call i32 @first_of(ptr byval(i32) %p)
  call void (...) @use(i32 %a, i32 %b)
  ret void
}

; Each call promises something of another value.
; CHECK-LABEL: @swapped(
; CHECK: @use(i32 %a, i32 %b)
define void @swapped(i32 %x, i32 %y) {
  %a = call i32 @llvm.smin.i32(i32 range(i32 0, 9) %x, i32 %y)
  %b = call i32 @llvm.smin.i32(i32 range(i32 0, 9) %y, i32 %x)
  call void (...) @use(i32 %a, i32 %b)
  ret void
}

!llvm.module.flags = !{!0}
!0 = !{i32 8, !"PIC Level", i32 2}
