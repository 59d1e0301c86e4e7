// Two pointers that differ in each step may be the same from one step to the next.
// output: 0x1.2858051eee3e8p+26
#include <stdio.h>
enum { N = 1000 };
double a[N][N], b[N][N];
__attribute__((noinline)) void run(int steps, int first) {
  for (int t = 0; t < steps; t++) {
    double(*from)[N] = t % 2 == first ? a : b;
    double(*to)[N] = t % 2 == first ? b : a;
    for (int i = 1; i < N - 1; i++)
      for (int j = 1; j < N - 1; j++)
        to[i][j] = (from[i - 1][j] + from[i + 1][j] + from[i][j - 1] + from[i][j + 1]) / 4;
  }
}
__attribute__((noinline)) void line(int n, int steps, int flip, float *restrict p, float *restrict q) {
  for (int t = 0; t < steps; t++) {
    float *from = (t & 1) ^ flip ? p : q, *to = (t & 1) ^ flip ? q : p;
    for (int i = 1; i < n - 1; i++)
      to[i] = (from[i - 1] + from[i + 1]) / 2;
  }
}
volatile int zero;
int main(void) {
  static float p[N * N], q[N * N];
  for (int i = 0; i < N * N; i++)
    a[i / N][i % N] = p[i] = i % 13, b[i / N][i % N] = q[i] = i % 5;
  run(41 + zero, zero), line(N * N + zero, 70 + zero, zero, p, q);
  double sum = 0;
  for (int i = 0; i < N * N; i++)
    sum += (a[i / N][i % N] + 2 * b[i / N][i % N] + p[i] + 3 * q[i]) * (i % 7);
  printf("%a\n", sum);
}
