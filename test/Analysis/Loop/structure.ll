; RUN: %opt -passes='print<fixopt-dominators>,print<fixopt-loops>,print<fixopt-temperature>' -disable-output %s 2>&1 \
; RUN:   | FileCheck %s

; CHECK-LABEL: dominators of 'f':
; CHECK:      inner:
; CHECK-NEXT:   dominator: {outer}
; CHECK-NEXT:   post-dominator: {latch}
; CHECK-NEXT:   frontier: {outer, inner}
; CHECK-LABEL: loops of 'f':
; CHECK-NEXT: loop outer:
; CHECK-NEXT:   depth: {1}
; CHECK-NEXT:   parent: {}
; CHECK-NEXT:   blocks: {outer, inner, latch}
; CHECK:      loop inner:
; CHECK-NEXT:   depth: {2}
; CHECK-NEXT:   parent: {outer}
; CHECK:      irreducible region:
; CHECK-NEXT:   blocks: {{{left, right|right, left}}}
; CHECK-LABEL: temperature of 'f':
; CHECK:      inner:
; CHECK-NEXT:   runs: {64.000}
; CHECK:      fork:
; CHECK-NEXT:   runs: {1.000}
define void @f(i1 %c) {
entry:
  br label %outer
outer:
  br label %inner
inner:
  br i1 %c, label %inner, label %latch
latch:
  br i1 %c, label %outer, label %fork
fork:
  br i1 %c, label %left, label %right
left:
  br label %right
right:
  br i1 %c, label %left, label %end
end:
  ret void
}
