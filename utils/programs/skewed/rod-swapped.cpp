// Heat along a rod that is larger than the caches, with two vectors that are swapped after each step.
#include <cstdio>
#include <cstdlib>
#include <utility>
#include <vector>

void conduct(std::vector<double> &heat, double rate, int steps) {
  std::vector<double> next = heat;
  const std::size_t size = heat.size();
  for (int step = 0; step < steps; ++step) {
    for (std::size_t i = 1; i + 1 < size; ++i)
      next[i] = heat[i] + rate * (heat[i - 1] - 2 * heat[i] + heat[i + 1]);
    std::swap(heat, next);
  }
}

int main(int argc, char **argv) {
  std::vector<double> heat(argc > 1 ? std::atoi(argv[1]) : 6000000);
  for (std::size_t i = 0; i < heat.size(); ++i)
    heat[i] = 20 + i % 1009 * 0.125;
  conduct(heat, 0.2, 150);
  double sum = 0;
  for (std::size_t i = 0; i < heat.size(); ++i)
    sum += heat[i] * (1 + i % 4);
  std::printf("%a\n", sum);
}
