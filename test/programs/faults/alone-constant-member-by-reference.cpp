// A constant member without a definition is passed to std::min and its kin.
// output: 1 40 10 5
#include <algorithm>
#include <cstdio>

struct Limits {
  static const int Low = 10, High = 20;
  int Value;
  int capped();
};
#ifndef __OPTIMIZE__
const int Limits::Low, Limits::High;
#endif

int Limits::capped() { return std::min(Value, Low); }
int raised(int *P) {
  return std::max(*P, Limits::High) + std::max(Limits::Low, Limits::High);
}
int clamped(int X) { return std::clamp(X, Limits::Low, Limits::High); }
int nested(int &X, int &Y) {
  return std::min(std::max(X, Y), std::min(Y, Limits::High));
}

int main(int Count, char **) {
  int Five = 5;
  std::printf("%d %d %d %d\n", Limits{Count}.capped(), raised(&Count),
              clamped(Count), nested(Count, Five));
}
