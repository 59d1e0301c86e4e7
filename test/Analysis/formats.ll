; Names stay text in every format, and a budget ends in a clear refusal.
; RUN: %opt -passes='print<fixopt-live>' -fixopt-format=json -disable-output %s 2>&1 \
; RUN:   | %python -c "import json; print(json.loads(input())['sections'][1]['rows'][0]['facts'][0])" \
; RUN:   | FileCheck %s --check-prefix=JSON
; RUN: %opt -passes='print<fixopt-live>' -fixopt-format=dot -disable-output %s 2>&1 | FileCheck %s --check-prefix=DOT
; RUN: %opt -passes='print<fixopt-live>' -fixopt-stats -disable-output %s 2>&1 | FileCheck %s --check-prefix=STATS
; RUN: %opt -passes='print<fixopt-live>' -fixopt-dense-budget=1 -disable-output %s 2>&1 | FileCheck %s --check-prefix=BUDGET

; JSON: a"];\N&
; DOT: n0 -> n1;
; DOT: n1 [label="next\l in: {a\"];\\N&amp;}\l out: {}\l"];
; STATS: evaluations: 2
; BUDGET: no result: the function is too large; raise -fixopt-dense-budget
define i32 @f(i32 %"a\22];\5CN&") {
  br label %next
next:
  ret i32 %"a\22];\5CN&"
}
