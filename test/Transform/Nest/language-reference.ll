; Constructs whose meaning depends on their place, and types without a model.
; RUN: %opt -passes=fixopt-unroll -S %s | FileCheck %s
; RUN: %remarks -passes=fixopt-unroll %s 2>&1 | FileCheck %s --check-prefix=REMARK
; RUN: %opt -passes=fixopt-cache-values -S %s | FileCheck %s --check-prefix=HELD
; RUN: %opt -passes=fixopt-unroll -debug-counter=fixopt-unroll=1 -S %s 2>/dev/null | FileCheck %s --check-prefix=COUNTER
; COUNTER-NOT:   nest.loop
; COUNTER-LABEL: @strict(
; COUNTER:       nest.loop
; COUNTER-LABEL: @fast_condition(
; COUNTER-NOT:   nest.loop
target triple = "x86_64-unknown-linux-gnu"

; The pointer is dereferenceable where the loop loads it, but may be stale before.
; CHECK-LABEL: @stale_reference(
; CHECK:       [[SHAPE:%.*]] = load ptr, ptr %link, align 8{{$}}
; CHECK-NOT:   load
; CHECK:       label %nest.fallback
; CHECK:       load i64, ptr [[SHAPE]], align 8{{$}}
define void @stale_reference(ptr align 8 dereferenceable(8) %link, ptr %out, ptr %good, ptr noalias %cells) {
entry:
  br label %loop
loop:
  %i = phi i64 [ 0, %entry ], [ %next, %loop ]
  store ptr %good, ptr %out
  %shape = load ptr, ptr %link, !dereferenceable !0, !align !0, !noundef !1
  %skip = load i64, ptr %shape, !noundef !1
  %at = add nsw i64 %i, %skip
  %cell = getelementptr inbounds i64, ptr %cells, i64 %at
  store i64 %i, ptr %cell
  %next = add nsw i64 %i, 1
  %more = icmp slt i64 %next, 100
  br i1 %more, label %loop, label %done
done:
  ret void
}

; CHECK-LABEL: @strict(
; CHECK:       call i64 @llvm.smax.i64({{.*}}) [[STRICT:#[0-9]+]]
define void @strict(ptr %to, ptr %from, i64 %n) strictfp {
entry:
  br label %loop
loop:
  %i = phi i64 [ 0, %entry ], [ %next, %loop ]
  %source = getelementptr inbounds i64, ptr %from, i64 %i
  %value = load i64, ptr %source
  %cell = getelementptr inbounds i64, ptr %to, i64 %i
  store i64 %value, ptr %cell
  %next = add nsw i64 %i, 1
  %more = icmp slt i64 %next, %n
  br i1 %more, label %loop, label %done
done:
  ret void
}

; Two copies of the product could round differently, and both arms run.
; CHECK-LABEL: @fast_condition(
; CHECK:       fmul fast
; CHECK-NOT:   fmul
; CHECK:       store float 1.0
; CHECK-NOT:   fmul
; CHECK:       store float 2.0
define void @fast_condition(ptr noalias %yes, ptr noalias %no, ptr noalias %from) {
entry:
  br label %loop
loop:
  %i = phi i64 [ 0, %entry ], [ %next, %latch ]
  %source = getelementptr inbounds float, ptr %from, i64 %i
  %value = load float, ptr %source
  %square = fmul fast float %value, %value
  %large = fcmp ogt float %square, 3.0
  br i1 %large, label %then, label %else
then:
  %first = getelementptr inbounds float, ptr %yes, i64 %i
  store float 1.0, ptr %first
  br label %latch
else:
  %second = getelementptr inbounds float, ptr %no, i64 %i
  store float 2.0, ptr %second
  br label %latch
latch:
  %next = add nsw i64 %i, 1
  %more = icmp slt i64 %next, 100
  br i1 %more, label %loop, label %done
done:
  ret void
}

; Only the access that is sure to happen says how the element is aligned.
; HELD-LABEL: @aligned_if_taken(
; HELD-NOT:   align 16
; HELD:       load <4 x i32>, ptr %{{.*}}, align 1
; HELD-NOT:   align 16
; HELD:       ret void
define void @aligned_if_taken(ptr noalias %sum, ptr noalias %copy, i1 %aligned) {
entry:
  br label %loop
loop:
  %i = phi i64 [ 0, %entry ], [ %next, %latch ]
  br i1 %aligned, label %then, label %latch
then:
  %seen = load <4 x i32>, ptr %sum, align 16
  store <4 x i32> %seen, ptr %copy, align 4
  br label %latch
latch:
  %old = load <4 x i32>, ptr %sum, align 1
  %new = add <4 x i32> %old, splat (i32 1)
  store <4 x i32> %new, ptr %sum, align 1
  %next = add nsw i64 %i, 1
  %more = icmp slt i64 %next, 100
  br i1 %more, label %loop, label %done
done:
  ret void
}

; Without inbounds, the end may have wrapped to below the start.
; REMARK: a loop's limit is not affine, or its counter may wrap
define void @pointer_may_wrap(ptr %start, i64 %n) {
entry:
  %end = getelementptr i8, ptr %start, i64 %n
  br label %test
test:
  %at = phi ptr [ %start, %entry ], [ %next, %body ]
  %more = icmp ult ptr %at, %end
  br i1 %more, label %body, label %done
body:
  store i8 0, ptr %at
  %next = getelementptr i8, ptr %at, i64 1
  br label %test
done:
  ret void
}

; REMARK: it has a value of a type that has no model
define <vscale x 2 x i64> @scalable(<vscale x 2 x i64> %start) {
entry:
  br label %loop
loop:
  %i = phi i64 [ 0, %entry ], [ %next, %loop ]
  %old = phi <vscale x 2 x i64> [ %start, %entry ], [ %new, %loop ]
  %new = mul <vscale x 2 x i64> %old, %old
  %next = add nsw i64 %i, 1
  %more = icmp slt i64 %next, 100
  br i1 %more, label %loop, label %done
done:
  ret <vscale x 2 x i64> %new
}

; REMARK: it calls 'only_one'
declare i64 @only_one(i64) noduplicate nounwind willreturn memory(none)
define void @not_duplicable(ptr %cells) {
entry:
  br label %loop
loop:
  %i = phi i64 [ 0, %entry ], [ %next, %loop ]
  %value = call i64 @only_one(i64 %i)
  %cell = getelementptr inbounds i64, ptr %cells, i64 %i
  store i64 %value, ptr %cell
  %next = add nsw i64 %i, 1
  %more = icmp slt i64 %next, 100
  br i1 %more, label %loop, label %done
done:
  ret void
}

; REMARK: the address of one of its labels is taken
@label = global ptr blockaddress(@labelled, %loop)
define void @labelled(ptr %cells) {
entry:
  br label %loop
loop:
  %i = phi i64 [ 0, %entry ], [ %next, %loop ]
  %cell = getelementptr inbounds i64, ptr %cells, i64 %i
  store i64 %i, ptr %cell
  %next = add nsw i64 %i, 1
  %more = icmp slt i64 %next, 100
  br i1 %more, label %loop, label %done
done:
  ret void
}

; CHECK: attributes [[STRICT]] = { strictfp }
!0 = !{i64 8}
!1 = !{}
