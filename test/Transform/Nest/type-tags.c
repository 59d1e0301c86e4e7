// A store may give memory a new type, so type tags alone let no store move.
// RUN: %emit %s | %opt -passes=fixopt-ssa,fixopt-interchange -S | FileCheck %s

// CHECK-LABEL: @twoPointers(
// CHECK: ptrtoint
// CHECK: label %nest.fallback
// CHECK: nest.body
// CHECK: store float {{.*}} !tbaa
void twoPointers(float (*out)[500], int (*in)[500]) {
  for (int j = 0; j < 500; j++)
    for (int i = 0; i < 500; i++)
      out[i][j] = in[i][j];
}

// CHECK-LABEL: @inPlace(
// CHECK: nest.body
// CHECK-NOT: !tbaa
// CHECK: store float {{.*}}, align 4{{(, !llvm.access.group ![0-9]+)?$}}
void inPlace(void *memory) {
  for (int j = 0; j < 500; j++)
    for (int i = 0; i < 500; i++)
      ((float(*)[500])memory)[i][j] = ((int(*)[500])memory)[i][j];
}

struct Pair {
  int in;
  float out;
};

// CHECK-LABEL: @fields(
// CHECK: nest.body
// CHECK: store float {{.*}} !tbaa
void fields(struct Pair (*pairs)[500]) {
  for (int j = 0; j < 500; j++)
    for (int i = 0; i < 500; i++)
      pairs[i][j].out = pairs[i][j].in;
}
