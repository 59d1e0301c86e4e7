// A helper's expanded scalar must not join the frame of the recursion that it is inlined into.
// output: 20008 2500
#include <stdio.h>
enum { R = 32, C = 1000 };
static double m[R][C], best[C];
static inline __attribute__((always_inline)) void columns(void) {
  for (int j = 0; j < C; j++) {
    double s = 0;
    for (int i = 0; i < R; i++) s += m[i][j];
    best[j] += s * 0.25;
  }
}
static volatile int level;
__attribute__((noinline)) void descend(int depth) {
  columns();
  if (depth) descend(depth - 1);
  level = depth;
}
volatile int deep = 2500;
int main(void) {
  for (int i = 0; i < R * C; i++) m[i / C][i % C] = 1;
  descend(deep);
  printf("%.0f %d\n", best[C - 1], level);
}
