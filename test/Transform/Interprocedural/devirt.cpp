// RUN: %emit %s | %opt -passes=fixopt-ssa,fixopt-devirt -S | FileCheck %s
// RUN: %execute %s --passes=fixopt-ssa,fixopt-devirt
extern "C" int printf(const char *, ...);

struct Shape {
  virtual int sides() const = 0;
};
struct Square : Shape {
  int sides() const override { return 4; }
};
static int up(int X) { return X + 1; }
static int down(int X) { return X - 1; }
static int same(int X) { return X; }
struct Table {
  int (*First)(int), (*Second)(int);
};

extern "C" {
// CHECK-LABEL: @virtualCall(
// CHECK: call noundef i32 @_ZNK6Square5sidesEv(
int virtualCall() {
  Shape *S = new Square;
  return S->sides();
}

// CHECK-LABEL: @twoTargets(
// CHECK: call noundef i32 @_ZL4samei(
// CHECK: icmp eq ptr
// CHECK-DAG: call noundef i32 @_ZL2upi(
// CHECK-DAG: call noundef i32 @_ZL4downi(
int twoTargets(bool Up) {
  Table *T = new Table{same, Up ? up : down};
  return T->Second(T->First(5));
}

// CHECK-LABEL: @refused(
// CHECK-COUNT-2: call noundef i32 %
int refused(int (*Given)(int), int Which) {
  int (*Three[])(int) = {up, down, same};
  return (Which ? Given : up)(Three[Which](1));
}
}

int main() { printf("%d %d %d %d\n", virtualCall(), twoTargets(true), twoTargets(false), refused(down, 2)); }
