// A conditional that ends before a guarded loop does not carry that loop's running value.
// output: 334.5 159300.0
#include <stdio.h>
enum { N = 200 };
double grid[N][N], weight[N];
int odd[N], seen[N];
__attribute__((noinline)) void blend(int n, double first, double rest) {
  for (int x = 0; x < n; x++) {
    double chosen = first;
    if (odd[x]) seen[x]++, chosen = rest;
    weight[x] = chosen;
    if (n > 1) {
      double factor = first;
      int y = 0;
      do grid[y][x] += factor, factor = rest;
      while (++y < n);
    }
  }
}
volatile int size = N;
volatile double half = 0.5, four = 4;
int main(void) {
  for (int i = 0; i < N; i++) odd[i] = i % 3 == 0;
  blend(size, half, four);
  double weights = 0, cells = 0;
  for (int i = 0; i < N * N; i++) cells += grid[i / N][i % N], weights += i < N ? weight[i] : 0;
  printf("%.1f %.1f\n", weights, cells);
}
