// A merge after a test of the counter has the same values as the next loop's phi, and is another variable.
// output: 1094 257088
#include <stdio.h>
enum { N = 192 };
unsigned table[N][N], mark[N], last[N];
__attribute__((noinline)) void stamp(long n, long split, unsigned early, unsigned late) {
  for (long column = 0; column < n; column++) {
    unsigned tag = early;
    if (column >= split) {
      mark[column] ^= 1;
      tag = late;
    }
    last[column] += tag;
    unsigned step = early;
    long row = 0;
    do {
      table[row][column] = table[row][column] * 3 + step;
      step = late;
    } while (++row < n);
  }
}
volatile long size = N, middle = 50;
volatile unsigned two = 2, seven = 7;
int main(void) {
  stamp(size, middle, two, seven);
  unsigned tags = 0, cells = 0;
  for (int i = 0; i < N * N; i++) cells += table[i / N][i % N], tags += i < N ? last[i] : 0;
  printf("%u %u\n", tags, cells);
}
