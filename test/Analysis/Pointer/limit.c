// Past the limit a pointer is unknown, its targets escape, and a remark says so.
// RUN: %emit-O0 %s > %t.ll
// DEFINE: %{print} = %opt -passes='print<fixopt-points-to>' -pass-remarks-missed=fixopt -disable-output %t.ll
// RUN: %{print} 2>&1 | FileCheck %s --check-prefix=WITHIN --implicit-check-not=remark
// RUN: %{print} -fixopt-points-to-limit=2 2>&1 | FileCheck %s
// RUN: %{print} -fixopt-points-to-limit=2 -fixopt-points-to=steensgaard 2>&1 | FileCheck %s
// RUN: %root/utils/difftest %s %root/utils/programs/pointers/nested-owners.c --modes=pointers,standalone \
// RUN:   --options=-fixopt-points-to-limit=1
static int a, b, c, other;

// CHECK: remark: {{.*}} raise -fixopt-points-to-limit
int main(int argc, char **argv) {
  int *one = &other, *any = argc > 2 ? &a : argc > 1 ? &b : &c;
  // WITHIN: any@[[@LINE+2]]: {@a, @b, @c}
  // CHECK: any@[[@LINE+1]]: {unknown}
  *any = 1;
  // CHECK: one@[[@LINE+1]]: {@other
  *one = 2;
  return c + other - 3;
}
