; What LLVM's language reference demands, and C seldom shows.
; RUN: fixopt-vliw %s --run | FileCheck %s
; CHECK: 30 7 -0 -0 0 0 1 1
; CHECK-NEXT: -2 0 -0 -0 0 0 1 {{-?}}nan

@format = constant [25 x i8] c"%d %d %g %g %g %g %g %g\0A\00"
declare i32 @printf(ptr, ...)

; The number of a lane has no sign.
define i32 @lane(<4 x i16> %v, i2 %read, i2 %written) {
  %changed = insertelement <4 x i16> %v, i16 7, i2 %written
  %value = extractelement <4 x i16> %changed, i2 %read
  %wide = zext i16 %value to i32
  ret i32 %wide
}

define i32 @main() {
  %third = call i32 @lane(<4 x i16> <i16 10, i16 20, i16 30, i16 40>, i2 2, i2 3)
  %fourth = call i32 @lane(<4 x i16> zeroinitializer, i2 3, i2 3)
  %a = call double @llvm.minimumnum.f64(double -0.0, double 0.0)
  %b = call double @llvm.minimumnum.f64(double 0.0, double -0.0)
  %c = call double @llvm.maximumnum.f64(double -0.0, double 0.0)
  %d = call double @llvm.maximumnum.f64(double 0.0, double -0.0)
  %e = call double @llvm.minimumnum.f64(double 0x7FF0000000000001, double 1.0)
  %f = call double @llvm.maximumnum.f64(double 1.0, double 0x7FF0000000000001)
  call i32 (ptr, ...) @printf(ptr @format, i32 %third, i32 %fourth, double %a, double %b,
                              double %c, double %d, double %e, double %f)

  ; The exponent may be wider than the library's int.
  %split = call { double, i64 } @llvm.frexp.f64.i64(double 0.125)
  %exponent = extractvalue { double, i64 } %split, 1
  %low = trunc i64 %exponent to i32
  %differs = icmp ne i64 %exponent, -2
  %wrong = zext i1 %differs to i32
  %g = call double @llvm.minnum.f64(double -0.0, double 0.0)
  %h = call double @llvm.minnum.f64(double 0.0, double -0.0)
  %i = call double @llvm.maxnum.f64(double -0.0, double 0.0)
  %j = call double @llvm.maxnum.f64(double 0.0, double -0.0)
  %k = call double @llvm.minnum.f64(double 0x7FF8000000000000, double 1.0)
  %l = call double @llvm.maxnum.f64(double 1.0, double 0x7FF0000000000001)
  call i32 (ptr, ...) @printf(ptr @format, i32 %low, i32 %wrong, double %g, double %h,
                              double %i, double %j, double %k, double %l)
  ret i32 0
}
