// Dynamic time warping: the distance from a query to each of many series, through a table of floats.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <limits>
#include <vector>

float warpingDistance(const std::vector<float> &a, const std::vector<float> &b, std::vector<float> &table) {
  const int n = a.size(), m = b.size(), width = m + 1;
  for (int j = 1; j <= m; ++j)
    table[j] = std::numeric_limits<float>::infinity();
  for (int i = 1; i <= n; ++i)
    table[i * width] = std::numeric_limits<float>::infinity();
  table[0] = 0;
  for (int i = 1; i <= n; ++i)
    for (int j = 1; j <= m; ++j) {
      float above = table[(i - 1) * width + j], left = table[i * width + j - 1];
      float diagonal = table[(i - 1) * width + j - 1];
      table[i * width + j] = std::fabs(a[i - 1] - b[j - 1]) + std::min(std::min(above, left), diagonal);
    }
  return table[n * width + m];
}

int main(int argc, char **argv) {
  int length = argc > 1 ? std::atoi(argv[1]) : 800;
  unsigned random = 7;
  auto walk = [&](int count) {
    std::vector<float> series(count);
    float level = 0;
    for (float &sample : series)
      sample = level += ((random = random * 1664525 + 1013904223) >> 24) / 256.0f - 0.5f;
    return series;
  };
  std::vector<float> query = walk(length), table((length + 1) * (length + 64));
  double total = 0;
  for (int candidate = 0; candidate < 400; ++candidate)
    total += warpingDistance(query, walk(length + candidate % 50), table);
  std::printf("%a\n", total);
}
