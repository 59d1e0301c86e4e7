// The checks of vector::at and of _GLIBCXX_ASSERTIONS go, in both modes.
// RUN: fixopt-c++ -O2 -D_GLIBCXX_ASSERTIONS -S -emit-llvm -o - %s | FileCheck %s
// RUN: fixopt-c++ -O2 -D_GLIBCXX_ASSERTIONS -mllvm -fixopt-standalone -S -emit-llvm -o - %s | FileCheck %s
#include <vector>

// CHECK-LABEL: @pairs(
// CHECK-NOT: {{throw_out_of_range|assert_fail}}
// CHECK: {{^}}}
extern "C" int pairs(const std::vector<int> &V) {
  int Count = 0;
  for (std::size_t I = 0; I < V.size(); ++I)
    for (std::size_t J = 0; J < I; ++J)
      Count += V.at(J) < V[I] + V[I - J - 1];
  return Count;
}

// CHECK-LABEL: @oneTooMany(
// CHECK: throw_out_of_range
extern "C" int oneTooMany(const std::vector<int> &V, int Wanted) {
  std::size_t I = 0;
  while (I <= V.size() && V.at(I) != Wanted)
    ++I;
  return I;
}
