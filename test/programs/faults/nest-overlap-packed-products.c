// Products into words that start at every second byte do not commute.
// output: 1079350672
#include <stdio.h>
enum { N = 256 };
struct __attribute__((packed, may_alias)) Word { unsigned value; };
unsigned char bytes[2 * N + 8];
unsigned factors[N][N];
__attribute__((noinline)) void f(int n) {
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++) ((struct Word *)(bytes + 2 * i))->value *= factors[j][i];
}
volatile int size = N;
int main(void) {
  unsigned x = 1, hash = 0;
  for (int i = 0; i < N * N; i++) factors[i / N][i % N] = (x = x * 1664525u + 1013904223u) | 1;
  for (int i = 0; i < 2 * N + 8; i++) bytes[i] = 2 * i + 1;
  f(size);
  for (int i = 0; i < 2 * N + 8; i++) hash = hash * 31 + bytes[i];
  printf("%u\n", hash);
}
