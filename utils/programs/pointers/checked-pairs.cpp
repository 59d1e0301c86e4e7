// Counts violations of subadditivity, and at() checks every index.
#include <cstdio>
#include <vector>

__attribute__((noinline)) int violations(const std::vector<int> &cost) {
  int count = 0;
  for (size_t whole = 0; whole < cost.size(); whole++)
    for (size_t part = 0; part < whole; part++)
      count += cost.at(part) + cost.at(whole - part - 1) < cost.at(whole);
  return count;
}

int main(int argc, char **) {
  std::vector<int> cost(2000 + argc);
  for (size_t i = 0; i < cost.size(); i++)
    cost[i] = i * 40503u % 1000;
  unsigned check = 0;
  for (int round = 0; round < 100; round++) {
    check = check * 31 + violations(cost);
    cost[round] = check % 1000;
  }
  std::printf("%u\n", check);
}
