; How addresses travel as numbers, and what the classifier does not understand.
; DEFINE: %{print} = %opt -passes='print<fixopt-points-to>' -disable-output %s
; RUN: %{print} 2>&1 | FileCheck %s
; RUN: %{print} -fixopt-points-to=flow 2>&1 | FileCheck %s
; RUN: %{print} -fixopt-points-to=steensgaard 2>&1 | FileCheck %s
target datalayout = "e-p:64:64-i64:64"
target triple = "x86_64-unknown-linux-gnu"

@within = internal global [8 x i32] zeroinitializer
@anchor = internal global [8 x i32] zeroinitializer
@other = internal global [8 x i32] zeroinitializer

; CHECK-LABEL: function differences:
; CHECK: same: {@within
; CHECK: across: {unknown}
define void @differences(i64 %k) {
  %end = getelementptr inbounds i32, ptr @within, i64 %k
  %start = getelementptr i8, ptr @within, i64 4
  %e = ptrtoint ptr %end to i64
  %s = ptrtoint ptr %start to i64
  %length = sub i64 %e, %s
  %count = ashr exact i64 %length, 2
  %same = getelementptr i32, ptr @within, i64 %count
  %from = getelementptr i8, ptr @anchor, i64 4
  %to = getelementptr i8, ptr @other, i64 4
  %f = ptrtoint ptr %from to i64
  %t = ptrtoint ptr %to to i64
  %distance = sub i64 %t, %f
  %scaled = ashr exact i64 %distance, 2
  %across = getelementptr i32, ptr %from, i64 %scaled
  ret void
}

@kept = internal global i32 0
@cut = internal global i32 0

; Null and small numbers lead nowhere, but a part of a number may lead anywhere.
; CHECK-LABEL: function pieces:
; CHECK: whole: {@kept}
; CHECK: pieced: {unknown}
define void @pieces() {
  %first = alloca ptr
  %second = alloca ptr
  store i64 -1, ptr %first
  store ptr @kept, ptr %first
  %whole = load ptr, ptr %first
  store ptr @cut, ptr %second
  store i8 0, ptr %second
  %pieced = load ptr, ptr %second
  ret void
}

@watched = internal global i32 0
@holder = internal constant ptr @watched
@far = internal global i32 0
@addresses = internal constant [2 x i64] [i64 805306368, i64 805310464]

; CHECK-LABEL: function unmodelled:
; CHECK: volatile: {unknown}
; CHECK: back: {unknown}
; CHECK: fixed: {unknown}
; CHECK: absolute: {unknown}
define void @unmodelled(i64 %k) {
  %volatile = load volatile ptr, ptr @holder
  %cast = addrspacecast ptr @far to ptr addrspace(1)
  %back = addrspacecast ptr addrspace(1) %cast to ptr
  %fixed = load ptr, ptr @addresses
  %slot = alloca ptr
  store ptr null, ptr %slot
  %base = load ptr, ptr %slot
  %absolute = getelementptr i8, ptr %base, i64 %k
  ret void
}
