// Sums of 64 bits into an array of 32-bit limbs lose different carries in another order.
// flags: -fno-strict-aliasing
// output: 230311795
#include <stdint.h>
#include <stdio.h>
enum { N = 256 };
typedef uint64_t Pair __attribute__((aligned(4)));
uint32_t limbs[N + 1];
uint64_t terms[N][N];
__attribute__((noinline)) void f(size_t n, uint32_t *restrict number) {
  for (size_t limb = 0; limb < n; limb++)
    for (size_t k = 0; k < n; k++) *(Pair *)&number[limb] += terms[k][limb];
}
volatile size_t size = N;
int main(void) {
  uint64_t x = 1;
  for (int i = 0; i < N * N; i++) terms[i / N][i % N] = x = x * 6364136223846793005u + 1;
  f(size, limbs);
  uint32_t hash = 0;
  for (int i = 0; i <= N; i++) hash = hash * 31 + limbs[i];
  printf("%u\n", hash);
}
