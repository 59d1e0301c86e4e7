; Unnamed values, globals and types keep the numbers that LLVM prints.
; RUN: %opt -passes='print<fixopt-cfg>' -disable-output %s 2>&1 | FileCheck %s
; CHECK: %2 = phi i32 [ 0, %0 ], [ %3, %1 ]
; CHECK: %3 = call i32 @named()
; CHECK: getelementptr %0, ptr %p, i64 1
; CHECK: load i32, ptr @0

%0 = type { i32, i32 }
@0 = global i32 0

define i32 @named() {
  br label %1
1:
  %2 = phi i32 [ 0, %0 ], [ %3, %1 ]
  %3 = call i32 @named()
  br label %1
}
define ptr @of_type(ptr %p) {
  %next = getelementptr %0, ptr %p, i64 1
  ret ptr %next
}
define i32 @of_global() {
  %v = load i32, ptr @0
  ret i32 %v
}
