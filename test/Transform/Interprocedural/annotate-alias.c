// RUN: %emit %s | %opt -passes=fixopt-ssa,fixopt-private-copies,fixopt-annotate-alias -S | FileCheck %s
// RUN: %execute %s --passes='fixopt-ssa,fixopt-private-copies,fixopt-annotate-alias,default<O3>'
#include <stdio.h>
#include <stdlib.h>
struct Writer { char *at; };

// Outsiders may pass anything, so the exported function gets no facts.
// CHECK-LABEL: define dso_local void @put(ptr noundef %w
// CHECK-NOT: !noalias
// CHECK: ret void
__attribute__((noinline)) void put(struct Writer *w, int n) {
  while (n--)
    *w->at++ = 'a' + n;
}

// CHECK-LABEL: @main(
// CHECK: call void @put.private(
// CHECK-LABEL: define internal void @shift(ptr noundef %to, ptr noundef %from
// CHECK-NOT: !noalias
// CHECK: ret void
__attribute__((noinline)) static void shift(char *to, const char *from, int n) {
  while (n--)
    *to++ = *from++;
}

// CHECK-LABEL: define internal void @put.private(ptr noalias noundef %w
// CHECK: store ptr {{.*}} !alias.scope [[FIELDS:![0-9]+]], !noalias [[BYTES:![0-9]+]]
// CHECK: store i8 {{.*}} !alias.scope [[BYTES]], !noalias [[FIELDS]]
int main(int argc, char **argv) {
  char *text = calloc(99, 1);
  struct Writer w = {text};
  put(&w, 20 + argc);
  shift(text + 2 + argc, text, 60);
  puts(text);
}
