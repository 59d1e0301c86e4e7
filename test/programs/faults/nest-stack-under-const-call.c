// A nest that calls a function without effects must hold no buffer meanwhile: the call recurses.
// output: 2004001
#include <stdio.h>
enum { R = 16, C = 1000 };
static const double m[R][C] = {{1}, {2}};
__attribute__((const, noinline)) double score(int depth, int column) {
  if (column || !depth) return 1;
  double sums[1] = {0};
  for (int j = 0; j < C; j++) {
    double s = 0;
    for (int i = 0; i < R; i++) s += m[i][j];
    sums[0] += s + score(depth - 1, j);
  }
  return sums[0];
}
volatile int deep = 2000;
int main(void) { printf("%.0f\n", score(deep, 0)); }
