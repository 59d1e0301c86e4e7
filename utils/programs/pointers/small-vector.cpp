// A short std::vector in each call, handed to a helper.
#include <cstdio>
#include <vector>

__attribute__((noinline)) static int spread(const std::vector<int> &Corners) {
  return Corners[Corners[0] % Corners.size()] - Corners.back();
}

__attribute__((noinline)) int measure(int Seed) {
  std::vector<int> Corners{Seed, Seed >> 2, Seed & 9, Seed * 3};
  return spread(Corners);
}

int main(int Argc, char **) {
  unsigned Sum = 0;
  for (int I = 0; I < 15000000 + Argc; ++I)
    Sum += measure(I);
  std::printf("%u\n", Sum);
}
