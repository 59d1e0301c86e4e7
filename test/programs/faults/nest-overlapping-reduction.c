// Sums into elements that overlap in part must keep their order.
// output: 2573087775
#include <stdio.h>
#include <string.h>
enum { N = 256 };
unsigned char acc[2 * N + 8]; unsigned w[N][N];
__attribute__((noinline)) void f(int n) {
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++) {
      unsigned v; memcpy(&v, acc + i, 4); v += w[j][i]; memcpy(acc + i, &v, 4);
    }
}
volatile int size = N;
int main(void) {
  unsigned x = 1;
  for (int i = 0; i < N * N; i++) w[i / N][i % N] = x = x * 1664525u + 1013904223u;
  f(size);
  unsigned h = 0; for (int i = 0; i < sizeof acc; i++) h = h * 31 + acc[i];
  printf("%u\n", h);
}
