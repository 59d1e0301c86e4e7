; The types in which fixopt-ssa and fixopt-cse carry bytes.
; RUN: %opt -mtriple=x86_64-linux-gnu -passes=fixopt-ssa,fixopt-cse,fixopt-peephole -S %s | FileCheck %s --check-prefixes=CHECK,EXACT
; RUN: %opt -mtriple=i686-linux-gnu -passes=fixopt-ssa,fixopt-cse,fixopt-peephole -S %s | FileCheck %s --check-prefixes=CHECK,X87
; RUN: %opt -data-layout=E-ni:1 -passes=fixopt-ssa,fixopt-cse,fixopt-peephole -S %s | FileCheck %s --check-prefix=OTHER

; Without the freeze, code generation would make the phi one of floats again.
; CHECK-LABEL: @either(
; X87: freeze i32
; CHECK: phi i32
define void @either(i1 %c, float %real, i32 %whole, ptr %out) {
  %slot = alloca i32
  br i1 %c, label %then, label %else
then:
  store float %real, ptr %slot
  br label %join
else:
  store i32 %whole, ptr %slot
  br label %join
join:
  call void @llvm.memcpy.p0.p0.i32(ptr %out, ptr %slot, i32 4, i1 false)
  ret void
}

; CHECK-LABEL: @there_and_back(
; CHECK-NOT: bitcast
; CHECK: ret float
define float @there_and_back(float %real) {
  %slot = alloca float
  store i32 0, ptr %slot
  store float %real, ptr %slot
  %v = load float, ptr %slot
  ret float %v
}

; A copy is no float, but where moves are exact it may travel as one.
; CHECK-LABEL: @copied(
; EXACT: load float, ptr %in
; EXACT: store float
; X87: load i32, ptr %in
; X87: store i32
define float @copied(ptr %in, ptr %out) {
  %slot = alloca float
  call void @llvm.memcpy.p0.p0.i32(ptr %slot, ptr %in, i32 4, i1 false)
  %v = load float, ptr %slot
  call void @llvm.memcpy.p0.p0.i32(ptr %out, ptr %slot, i32 4, i1 false)
  ret float %v
}

; CHECK-LABEL: @copied_without_sse(
; CHECK: load <2 x i64>, ptr %in
; CHECK: store <2 x i64>
define void @copied_without_sse(ptr %in, ptr %out, ptr %real) "target-features"="+x87,-sse,-sse2" {
  %slot = alloca <2 x double>
  call void @llvm.memcpy.p0.p0.i32(ptr %slot, ptr %in, i32 16, i1 false)
  %v = load <2 x double>, ptr %slot
  call void @llvm.memcpy.p0.p0.i32(ptr %out, ptr %slot, i32 16, i1 false)
  store volatile <2 x double> %v, ptr %real
  ret void
}

; CHECK-LABEL: @copied_half(
; CHECK: load i16, ptr %in
; CHECK: store i16
define half @copied_half(ptr %in, ptr %out) {
  %slot = alloca half
  call void @llvm.memcpy.p0.p0.i32(ptr %slot, ptr %in, i32 2, i1 false)
  %v = load half, ptr %slot
  call void @llvm.memcpy.p0.p0.i32(ptr %out, ptr %slot, i32 2, i1 false)
  ret half %v
}

; CHECK-LABEL: @reloaded(
; EXACT: bitcast float %real to i32
; X87: %whole = load i32, ptr %p
define i32 @reloaded(ptr %p, ptr noalias %out) {
  %real = load float, ptr %p
  store float %real, ptr %out
  %whole = load i32, ptr %p
  ret i32 %whole
}

; One poisoned lane makes all of the integer poison.
; CHECK-LABEL: @reloaded_as_lanes(
; CHECK: %lanes = load <2 x i32>, ptr %p
define <2 x i32> @reloaded_as_lanes(ptr %p, ptr noalias %out) {
  %whole = load i64, ptr %p
  store i64 %whole, ptr %out
  %lanes = load <2 x i32>, ptr %p
  ret <2 x i32> %lanes
}

; CHECK-LABEL: @lane_beside_poison(
; CHECK-NEXT: ret i32 22
; OTHER-LABEL: @lane_beside_poison(
; OTHER-NEXT: ret i32 22
define i32 @lane_beside_poison() {
  %slot = alloca <4 x i32>
  store <4 x i32> <i32 11, i32 22, i32 33, i32 poison>, ptr %slot
  store i32 poison, ptr %slot
  %second = getelementptr i8, ptr %slot, i32 4
  %v = load i32, ptr %second
  ret i32 %v
}

; CHECK-LABEL: @joined_lanes(
; CHECK: [[HALF:%.*]] = shufflevector <4 x i32> %v, {{.*}} <i32 2, i32 3>
; CHECK: freeze <2 x i32> [[HALF]]
define i64 @joined_lanes(<4 x i32> %v, ptr %p) {
  store <4 x i32> %v, ptr %p
  %high = getelementptr i8, ptr %p, i32 8
  %word = load i64, ptr %high
  ret i64 %word
}

; CHECK-LABEL: @byte_of_lane(
; CHECK: ret i8 3
; OTHER-LABEL: @byte_of_lane(
; OTHER: ret i8 2
define i8 @byte_of_lane(ptr %p) {
  store <2 x i32> <i32 poison, i32 u0x01020304>, ptr %p
  %at = getelementptr i8, ptr %p, i32 5
  %v = load i8, ptr %at
  ret i8 %v
}

; CHECK-LABEL: @inline_copy(
; CHECK-NOT: @llvm.memcpy.p0
; CHECK: ret
define i32 @inline_copy(ptr %in, ptr %out) {
  %slot = alloca [100 x i8]
  call void @llvm.memcpy.inline.p0.p0.i32(ptr %slot, ptr %in, i32 100, i1 false)
  %v = load i32, ptr %slot
  call void @llvm.memcpy.inline.p0.p0.i32(ptr %out, ptr %slot, i32 100, i1 false)
  ret i32 %v
}

; OTHER-LABEL: @managed_pointer(
; OTHER-NOT: load i64
; OTHER: ret
define i32 @managed_pointer(ptr %in, ptr %out) {
  %slot = alloca { i32, ptr addrspace(1) }
  call void @llvm.memcpy.p0.p0.i32(ptr %slot, ptr %in, i32 16, i1 false)
  %v = load i32, ptr %slot
  call void @llvm.memcpy.p0.p0.i32(ptr %out, ptr %slot, i32 16, i1 false)
  ret i32 %v
}

; Its bits may change between the casts.
; OTHER-LABEL: @managed_bits(
; OTHER: %before = ptrtoint
; OTHER: %after = ptrtoint
; OTHER: %back = ptrtoint
declare void @collect(i64)
define i64 @managed_bits(ptr addrspace(1) %p, i64 %n) {
  %before = ptrtoint ptr addrspace(1) %p to i64
  call void @collect(i64 %before)
  %after = ptrtoint ptr addrspace(1) %p to i64
  call void @collect(i64 %after)
  %made = inttoptr i64 %n to ptr addrspace(1)
  %back = ptrtoint ptr addrspace(1) %made to i64
  ret i64 %back
}
