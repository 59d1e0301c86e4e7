// A buffer of variable size would keep LLVM from turning this recursion into a loop.
// output: 4500001500000 150
#include <stdio.h>
enum { N = 300 };
double m[N][N], best[N];
__attribute__((noinline)) long rounds(long left, int n) {
  if (!left) return 0;
  int columns = n * (int)(1 / left);
  for (int j = 0; j < columns; j++) {
    double s = 0;
    for (int i = 0; i < n; i++) s += m[i][j];
    best[j] += s * 0.5;
  }
  return left + rounds(left - 1, n);
}
volatile long many = 3000000;
volatile int size = N;
int main(void) {
  for (int i = 0; i < N * N; i++) m[i / N][i % N] = 1;
  long total = rounds(many, size);
  printf("%ld %.0f\n", total, best[N - 1]);
}
