// The copy made for one callback lets LLVM inline the other across targets.
// output: 10
#include <immintrin.h>
#include <stdio.h>
__attribute__((target("avx2"), always_inline)) static inline int wide(int *p) {
  __m256i v = _mm256_loadu_si256((void *)p);
  return _mm256_movemask_epi8(_mm256_maddubs_epi16(_mm256_shuffle_epi8(v, v), v));
}
static int narrow(int *p) { return p[0]; }
static int one(int x) { return x + 1; }
static int two(int x) { return x + 2; }
__attribute__((noinline)) static int run(int (*a)(int), int (*b)(int *), int *p) { return a(b(p)); }
int data[8] = {8};
int main(int argc, char **argv) {
  printf("%d\n", argc > 5 ? run(one, wide, data) : run(two, narrow, data));
}
