; Comparisons that other comparisons, signs or bits decide, and some like them
; that nothing does.
; RUN: %opt -passes=fixopt-check-elim,fixopt-peephole -S %s | FileCheck %s

declare void @use(i1)

; CHECK-LABEL: @dominated(
; CHECK: then:
; CHECK-NEXT: call void @use(i1 false)
; CHECK: else:
; CHECK-NEXT: %not_less = fcmp oge double %x, %y
; CHECK: join:
; CHECK-NEXT: %again = fcmp olt double %x, %y
define void @dominated(double %x, double %y) {
  %less = fcmp olt double %x, %y
  br i1 %less, label %then, label %else
then:
  %equal = fcmp oeq double %y, %x
  call void @use(i1 %equal)
  br label %join
else:
  ; Either may be NaN.
  %not_less = fcmp oge double %x, %y
  call void @use(i1 %not_less)
  br label %join
join:
  %again = fcmp olt double %x, %y
  call void @use(i1 %again)
  ret void
}

; CHECK-LABEL: @signs(
; CHECK: call void @use(i1 false)
; CHECK: call void @use(i1 %not_negative)
; CHECK: call void @use(i1 %is_number)
define void @signs(double %x) {
  %size = call double @llvm.fabs.f64(double %x)
  %negative = fcmp olt double %size, 0.0
  call void @use(i1 %negative)
  %not_negative = fcmp oge double %size, 0.0
  call void @use(i1 %not_negative)
  %is_number = fcmp oeq double %x, %x
  call void @use(i1 %is_number)
  ret void
}

; CHECK-LABEL: @magnitudes(
; CHECK: call void @use(i1 false)
; CHECK: call void @use(i1 %wrapped)
define void @magnitudes(i32 %x) {
  %exact = call i32 @llvm.abs.i32(i32 %x, i1 true)
  %negative = icmp slt i32 %exact, 0
  call void @use(i1 %negative)
  %wrapping = call i32 @llvm.abs.i32(i32 %x, i1 false)
  %wrapped = icmp slt i32 %wrapping, 0
  call void @use(i1 %wrapped)
  ret void
}

; CHECK-LABEL: @bits(
; CHECK: call void @use(i1 false)
; CHECK: call void @use(i1 %five)
define void @bits(i32 %x) {
  %odd = or i32 %x, 1
  %four = icmp eq i32 %odd, 4
  call void @use(i1 %four)
  %five = icmp eq i32 %odd, 5
  call void @use(i1 %five)
  ret void
}

; CHECK-LABEL: @joined(
; CHECK: call void @use(i1 false)
; CHECK: call void @use(i1 %less)
; CHECK: call void @use(i1 %signs_differ)
define void @joined(i32 %x, i32 %y) {
  %less = icmp slt i32 %x, %y
  %greater = icmp sgt i32 %x, %y
  %both = select i1 %less, i1 %greater, i1 false
  call void @use(i1 %both)
  %differs = icmp ne i32 %x, %y
  %first = and i1 %less, %differs
  call void @use(i1 %first)
  %above = icmp ugt i32 %x, %y
  %signs_differ = select i1 %less, i1 %above, i1 false
  call void @use(i1 %signs_differ)
  ret void
}
