; What may be inlined, cloned, or called by name.
; RUN: %opt -passes=fixopt-inline -S %s | FileCheck %s --check-prefix=INLINE
; RUN: %opt -passes=fixopt-devirt -S %s | FileCheck %s --check-prefix=DEVIRT
; RUN: %opt -passes=fixopt-specialize -S %s | FileCheck %s --check-prefix=CLONE
target triple = "x86_64-unknown-linux-gnu"

define internal void @repeatable() {
  call void asm sideeffect "1: pause; jnz 1b", ""()
  ret void
}
define internal void @labelled() {
  call void asm sideeffect "nop\0Aprobe: nop", ""()
  ret void
}
define internal ptr @who_called() {
  %address = call ptr @llvm.returnaddress(i32 0)
  ret ptr %address
}
define internal void @saves(ptr %buffer) {
  %again = call i32 @llvm.eh.sjlj.setjmp(ptr %buffer)
  ret void
}
define internal void @newer() alwaysinline "target-features"="+avx2" {
  ret void
}
define void @preemptible() {
  ret void
}
define available_externally void @inline_only() {
  ret void
}

; INLINE-LABEL: @inlining(
; INLINE-NEXT: asm sideeffect "1: pause
; INLINE-NEXT: call void @labelled()
; INLINE-NEXT: call ptr @who_called()
; INLINE-NEXT: call void @saves(
; INLINE-NEXT: call void @newer() [[STAYS:#[0-9]+]]
; INLINE-NEXT: call void @preemptible()
; INLINE-NEXT: ret void
define void @inlining(ptr %buffer) {
  call void @repeatable()
  call void @labelled()
  call ptr @who_called()
  call void @saves(ptr %buffer)
  call void @newer()
  call void @preemptible()
  call void @inline_only()
  ret void
}

define linkonce_odr hidden void @shared_one() {
  ret void
}
define linkonce_odr hidden void @shared_two() {
  ret void
}
declare ptr @memset(ptr, i32, i64)

; Only a function with one address is tested for.
; DEVIRT-LABEL: @naming(
; DEVIRT: icmp eq ptr %either, @repeatable
; DEVIRT: call void %neither()
; DEVIRT: call void %other_target()
; DEVIRT: call void %replaceable()
; DEVIRT: call ptr %wipe(
define void @naming(i1 %c, ptr %secret) {
  %either = select i1 %c, ptr @shared_one, ptr @repeatable
  call void %either()
  %neither = select i1 %c, ptr @shared_one, ptr @shared_two
  call void %neither()
  %other_target = select i1 %c, ptr @newer, ptr null
  call void %other_target()
  %replaceable = select i1 %c, ptr @preemptible, ptr null
  call void %replaceable()
  %wipe = select i1 %c, ptr @memset, ptr null
  call ptr %wipe(ptr %secret, i32 0, i64 32)
  ret void
}

define internal void @apply(ptr %f) {
  call void %f()
  ret void
}
define internal void @apply_any(ptr %f) {
  call void %f()
  ret void
}
define available_externally void @apply_inline(ptr %f) {
  call void %f()
  ret void
}

; A copy of @apply_any would leave it one caller, whose argument LLVM would bind.
; CLONE-LABEL: @cloning(
; CLONE-NEXT: call void @apply.specialized(ptr @repeatable)
; CLONE-NEXT: call void @apply_any(ptr @repeatable)
; CLONE-NEXT: call void @apply_any(ptr @newer)
; CLONE-NEXT: call void @apply_inline(ptr @repeatable)
define void @cloning() {
  call void @apply(ptr @repeatable)
  call void @apply_any(ptr @repeatable)
  call void @apply_any(ptr @newer)
  call void @apply_inline(ptr @repeatable)
  ret void
}

; INLINE: attributes [[STAYS]] = { noinline }

; A shared library.
!llvm.module.flags = !{!0}
!0 = !{i32 8, !"PIC Level", i32 2}
