// An expanded scalar must not stay in each frame of a recursion.
// output: 128000
#include <stdio.h>
enum { R = 64, C = 4000 };
static double m[R][C], best[C];
__attribute__((noinline)) int walk(int depth) {
  if (depth == 0) {
    for (int j = 0; j < C; j++) {
      double s = 0;
      for (int i = 0; i < R; i++) s += m[i][j];
      best[j] += s * 0.5;
    }
    return 0;
  }
  int r = walk(depth - 1);
  return (r * 3 + depth) % 1000;
}
volatile int deep = 1000;
int main(void) {
  for (int i = 0; i < R; i++) for (int j = 0; j < C; j++) m[i][j] = 1;
  walk(deep);
  double s = 0; for (int j = 0; j < C; j++) s += best[j];
  printf("%.0f\n", s);
}
