; Names that C does not allow, that it has other uses for, or that could end a
; comment, and two functions whose names become the same.
; RUN: %opt -disable-output %s -passes='print<fixopt-schedule>' -fixopt-loop-force=1 2> %t.c
; RUN: FileCheck %s --strict-whitespace < %t.c
; RUN: clang -Wall -Werror -trigraphs -fsyntax-only %t.c
; RUN: clang -Wall -Werror -std=gnu23 -fsyntax-only %t.c
; RUN: bash %S/Inputs/run-printed.sh %plugin 1 %t %s | FileCheck %s --check-prefix=RAN

; CHECK: {{^}}// loop nests of *_ #error_?_/_:
source_filename = "*/ #error\0A??/\5C"
target triple = "x86_64-unknown-linux-gnu"

@"errno" = internal thread_local global [8 x i32] [i32 1, i32 2, i32 3, i32 4, i32 5, i32 6, i32 7, i32 8]
@"9-lives" = internal global [8 x i32] zeroinitializer
@format = private constant [7 x i8] c"%d %d\0A\00"
@a_b_nest1 = global i32 0

; CHECK: {{^}}// nest {{.*}} of a_b_:
; CHECK: int a_b_nest2(int while_, int linux_, int LINE_, int max_i32_, int v, int *errno, int *v9_lives) {
; CHECK: for (long for_ =
; CHECK: typeof_{{.*}} = max_i32(
; RAN: a_b_nest2
define void @"a\0Ab\5C"(i32 %while, i32 %linux, i32 %__LINE__, i32 %max_i32, i32 %"\E2\80\AE") {
entry:
  %typeof = alloca [8 x i32]
  br label %"*/\0A"
"*/\0A":
  %for = phi i64 [0, %entry], [%next, %"*/\0A"]
  %from = getelementptr inbounds i32, ptr @errno, i64 %for
  %loaded = load i32, ptr %from
  %a = xor i32 %loaded, %while
  %b = xor i32 %a, %linux
  %c = xor i32 %b, %__LINE__
  %d = xor i32 %c, %"\E2\80\AE"
  %e = call i32 @llvm.smax(i32 %d, i32 %max_i32)
  %kept = getelementptr inbounds i32, ptr %typeof, i64 %for
  store i32 %e, ptr %kept
  %next = add nsw i64 %for, 1
  %more = icmp slt i64 %next, 8
  br i1 %more, label %"*/\0A", label %between
between:
  br label %copy
copy:
  %j = phi i64 [0, %between], [%j.next, %copy]
  %source = getelementptr inbounds i32, ptr %typeof, i64 %j
  %value = load i32, ptr %source
  %to = getelementptr inbounds i32, ptr @"9-lives", i64 %j
  store i32 %value, ptr %to
  %j.next = add nsw i64 %j, 1
  %copies = icmp slt i64 %j.next, 8
  br i1 %copies, label %copy, label %done
done:
  ret void
}

; Here a counter, a parameter and a scalar all want to be `i`.
; CHECK: int a_b_nest3(int *i, int *v9_lives) {
; CHECK: int i2
; CHECK: for (long i3 =
; RAN: a_b_nest3
define void @"a-b"(ptr noalias %i.0) {
entry:
  %i.1 = alloca [8 x i32]
  br label %fill
fill:
  %i = phi i64 [0, %entry], [%next, %fill]
  %from = getelementptr inbounds i32, ptr %i.0, i64 %i
  %loaded = load i32, ptr %from
  %kept = getelementptr inbounds i32, ptr %i.1, i64 %i
  store i32 %loaded, ptr %kept
  %next = add nsw i64 %i, 1
  %more = icmp slt i64 %next, 4
  br i1 %more, label %fill, label %between
between:
  br label %copy
copy:
  %j = phi i64 [0, %between], [%j.next, %copy]
  %source = getelementptr inbounds i32, ptr %i.1, i64 %j
  %value = load i32, ptr %source
  %to = getelementptr inbounds i32, ptr @"9-lives", i64 %j
  store i32 %value, ptr %to
  %j.next = add nsw i64 %j, 1
  %copies = icmp slt i64 %j.next, 4
  br i1 %copies, label %copy, label %done
done:
  ret void
}

declare i32 @printf(ptr, ...)

define i32 @main() {
  %four = alloca [4 x i32]
  store [4 x i32] [i32 11, i32 12, i32 13, i32 14], ptr %four
  call void @"a\0Ab\5C"(i32 16, i32 32, i32 64, i32 5, i32 128)
  call void @"a-b"(ptr %four)
  %early = load i32, ptr getelementptr (i32, ptr @"9-lives", i64 1)
  %late = load i32, ptr getelementptr (i32, ptr @"9-lives", i64 6)
  call i32 (ptr, ...) @printf(ptr @format, i32 %early, i32 %late)
  ret i32 0
}
