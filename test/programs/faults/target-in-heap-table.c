// A table on the heap has one possible entry, which needs AVX2.
// output: skipped
#include <immintrin.h>
#include <stdio.h>
#include <stdlib.h>
static inline __attribute__((always_inline, target("avx2"))) int signs(const void *p) {
  return _mm256_movemask_epi8(_mm256_sad_epu8(_mm256_loadu_si256(p), _mm256_set1_epi8(3)));
}
struct Kernels { int (*signs)(const void *); };
__attribute__((noinline)) static struct Kernels *load(int modern) {
  struct Kernels *k = calloc(1, sizeof *k);
  if (modern)
    k->signs = signs;
  return k;
}
volatile int modern;
char bytes[32];
int main(void) {
  struct Kernels *k = load(modern);
  if (k->signs)
    printf("%d\n", k->signs(bytes));
  else
    puts("skipped");
}
