; A slot must not be inlined into a recursion. If no inliner follows, it is
; enough to forbid that. Otherwise the call matters more than the allocation.
; RUN: %opt -passes='fixopt-boost-module' -S %s | FileCheck %s --check-prefix=PINNED
; RUN: %remarks -passes='lto<O2>' -fixopt-disable=private-copies %s 2>&1 | FileCheck %s --check-prefix=LATER
; PINNED: Function Attrs: noinline
; PINNED-NEXT: define internal i8 @leaf(
; PINNED-NEXT: alloca [600 x i8]
; LATER: left on the heap: it may yet be inlined into a recursive function
declare ptr @calloc(i64, i64)
declare void @free(ptr)

define internal i8 @leaf(i64 %k) {
  %table = call ptr @calloc(i64 600, i64 1)
  %element = getelementptr i8, ptr %table, i64 %k
  %value = load i8, ptr %element
  call void @free(ptr %table)
  ret i8 %value
}

define i8 @recursive(i64 %k) {
  %below = call i8 @recursive(i64 %k)
  %own = call i8 @leaf(i64 %k)
  %sum = sub i8 %own, %below
  ret i8 %sum
}
