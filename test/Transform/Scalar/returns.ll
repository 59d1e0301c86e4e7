; A result that is taken apart and put together again is returned as it is.
; RUN: %opt -passes=fixopt-simplify-cfg,fixopt-peephole -S %s | FileCheck %s
declare [3 x i32] @triple()
declare { i32, i32 } @pair()
declare void @effect()

; CHECK-LABEL: @passed_on(
; CHECK: %result = call [3 x i32] @triple()
; CHECK: ret [3 x i32] %result
define [3 x i32] @passed_on(i1 %c) {
entry:
  br i1 %c, label %call, label %end
call:
  %result = call [3 x i32] @triple()
  %r0 = extractvalue [3 x i32] %result, 0
  %r1 = extractvalue [3 x i32] %result, 1
  %r2 = extractvalue [3 x i32] %result, 2
  br label %end
end:
  %m0 = phi i32 [ %r0, %call ], [ 0, %entry ]
  %m1 = phi i32 [ %r1, %call ], [ 1, %entry ]
  %m2 = phi i32 [ %r2, %call ], [ 2, %entry ]
  %a = insertvalue [3 x i32] poison, i32 %m0, 0
  %b = insertvalue [3 x i32] %a, i32 %m1, 1
  %whole = insertvalue [3 x i32] %b, i32 %m2, 2
  ret [3 x i32] %whole
}

; Nothing is gained where more work follows the call.
; CHECK-LABEL: @not_last(
; CHECK-COUNT-2: phi i32
; CHECK: ret
; CHECK-NOT: ret
define { i32, i32 } @not_last(i1 %c) {
entry:
  br i1 %c, label %call, label %end
call:
  %got = call { i32, i32 } @pair()
  %r0 = extractvalue { i32, i32 } %got, 0
  %r1 = extractvalue { i32, i32 } %got, 1
  call void @effect()
  br label %end
end:
  %m0 = phi i32 [ %r0, %call ], [ 0, %entry ]
  %m1 = phi i32 [ %r1, %call ], [ 1, %entry ]
  %a = insertvalue { i32, i32 } poison, i32 %m0, 0
  %whole = insertvalue { i32, i32 } %a, i32 %m1, 1
  ret { i32, i32 } %whole
}

; CHECK-LABEL: @members(
; CHECK: call void (...) @use([2 x i32] %swapped, [2 x i32] %mixed, [2 x i32] %shorter)
define void @members([2 x i32] %x, [3 x i32] %y) {
  %x0 = extractvalue [2 x i32] %x, 0
  %x1 = extractvalue [2 x i32] %x, 1
  %y0 = extractvalue [3 x i32] %y, 0
  %y1 = extractvalue [3 x i32] %y, 1
  %a = insertvalue [2 x i32] poison, i32 %x1, 0
  %swapped = insertvalue [2 x i32] %a, i32 %x0, 1
  %b = insertvalue [2 x i32] poison, i32 %y0, 0
  %mixed = insertvalue [2 x i32] %b, i32 %x1, 1
  %shorter = insertvalue [2 x i32] %b, i32 %y1, 1
  call void (...) @use([2 x i32] %swapped, [2 x i32] %mixed, [2 x i32] %shorter)
  ret void
}

; CHECK-LABEL: @lanes(
; CHECK: @use(<2 x float> %x, <2 x float> %swapped, <2 x float> %mixed, <2 x float> %shorter)
define void @lanes(<2 x float> %x, <3 x float> %y) {
  %x0 = extractelement <2 x float> %x, i32 0
  %bits = bitcast <2 x float> %x to <2 x i32>
  %lane = extractelement <2 x i32> %bits, i32 1
  %x1 = bitcast i32 %lane to float
  %y0 = extractelement <3 x float> %y, i32 0
  %y1 = extractelement <3 x float> %y, i32 1
  %a = insertelement <2 x float> poison, float %x0, i32 0
  %same = insertelement <2 x float> %a, float %x1, i32 1
  %b = insertelement <2 x float> poison, float %x1, i32 0
  %swapped = insertelement <2 x float> %b, float %x0, i32 1
  %c = insertelement <2 x float> poison, float %y0, i32 0
  %mixed = insertelement <2 x float> %c, float %x1, i32 1
  %shorter = insertelement <2 x float> %c, float %y1, i32 1
  call void (...) @use(<2 x float> %same, <2 x float> %swapped, <2 x float> %mixed, <2 x float> %shorter)
  ret void
}
declare void @use(...)
