; A copy of a local that holds known bytes writes those bytes itself.
; RUN: %opt -passes=fixopt-cse,fixopt-dce -S %s -o %t.ll
; RUN: FileCheck %s < %t.ll
; RUN: lli %t.ll
@text = private constant [8 x i8] c"abcdefgh", align 8
@variable = global [8 x i8] c"abcdefgh"

; CHECK-LABEL: @chain(
; CHECK-NEXT: call void @llvm.memset.p0.i64(ptr %p, i8 %byte, i64 6, i1 false)
; CHECK-NEXT: ret void
define void @chain(ptr %p, i8 %byte) {
  %a = alloca [8 x i8]
  %b = alloca [8 x i8]
  call void @llvm.memset.p0.i64(ptr %a, i8 %byte, i64 8, i1 false)
  call void @llvm.memcpy.p0.p0.i64(ptr %b, ptr %a, i64 8, i1 false)
  call void @llvm.memmove.p0.p0.i64(ptr %p, ptr %b, i64 6, i1 false)
  ret void
}

; CHECK-LABEL: @constant(
; CHECK-NEXT: @llvm.memcpy.p0.p0.i64(ptr %p, ptr align 2 getelementptr (i8, ptr @text, i64 2), i64 4,
; CHECK-NEXT: ret void
define void @constant(ptr %p) {
  %a = alloca [12 x i8]
  %start = getelementptr i8, ptr %a, i64 3
  %inside = getelementptr i8, ptr %a, i64 5
  call void @llvm.memcpy.p0.p0.i64(ptr %start, ptr align 8 @text, i64 8, i1 false)
  call void @llvm.memcpy.p0.p0.i64(ptr %p, ptr %inside, i64 4, i1 false)
  ret void
}

; The fill must cover all that is read and still be there, its own source must
; not change, and neither may be volatile.
; CHECK-LABEL: @refused(
; CHECK: ptr %short, i64 8
; CHECK: ptr %changed, i64 8
; CHECK: ptr %stale, i64 8
; CHECK: ptr %volatile_fill, i64 8
; CHECK: ptr %volatile_copy, i64 8, i1 true
define void @refused(ptr %p, ptr %q, ptr %r, ptr %s, ptr %t, i64 %index) {
  %short = alloca [8 x i8]
  %changed = alloca [8 x i8]
  %stale = alloca [8 x i8]
  %volatile_fill = alloca [8 x i8]
  %volatile_copy = alloca [8 x i8]
  store i64 -1, ptr %short
  call void @llvm.memset.p0.i64(ptr %short, i8 0, i64 7, i1 false)
  call void @llvm.memcpy.p0.p0.i64(ptr %p, ptr %short, i64 8, i1 false)
  call void @llvm.memset.p0.i64(ptr %changed, i8 0, i64 8, i1 false)
  %element = getelementptr i8, ptr %changed, i64 %index
  store i8 1, ptr %element
  call void @llvm.memcpy.p0.p0.i64(ptr %q, ptr %changed, i64 8, i1 false)
  call void @llvm.memcpy.p0.p0.i64(ptr %stale, ptr @variable, i64 8, i1 false)
  store i8 0, ptr @variable
  call void @llvm.memcpy.p0.p0.i64(ptr %r, ptr %stale, i64 8, i1 false)
  call void @llvm.memset.p0.i64(ptr %volatile_fill, i8 0, i64 8, i1 true)
  call void @llvm.memcpy.p0.p0.i64(ptr %s, ptr %volatile_fill, i64 8, i1 false)
  call void @llvm.memset.p0.i64(ptr %volatile_copy, i8 0, i64 8, i1 false)
  call void @llvm.memcpy.p0.p0.i64(ptr %t, ptr %volatile_copy, i64 8, i1 true)
  ret void
}

@expected = constant [8 x i8] c"cdefxxgh"
declare i32 @memcmp(ptr, ptr, i64)

define i32 @main() {
  call void @chain(ptr @variable, i8 120)
  call void @constant(ptr @variable)
  %difference = call i32 @memcmp(ptr @variable, ptr @expected, i64 8)
  %differs = icmp ne i32 %difference, 0
  %status = zext i1 %differs to i32
  ret i32 %status
}
