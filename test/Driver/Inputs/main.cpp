#include <cstdio>
extern "C" void add_columns(int n, int *sums, const int *cells);
extern "C" const int answer;

int main() {
  int *cells = new int[90 * 90], sums[90] = {};
  for (int i = 0; i < 90 * 90; i++)
    cells[i] = i % 11;
  add_columns(90, sums, cells);
  std::printf("sums %d %d, answer %d\n", sums[0], sums[89], answer);
  delete[] cells;
}
