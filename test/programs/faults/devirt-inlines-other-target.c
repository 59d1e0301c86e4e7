// A call through a pointer must not bring in code for another processor.
// output: 48
#include <nmmintrin.h>
#include <stdio.h>
static inline __attribute__((always_inline, target("sse4.2"))) unsigned fast(unsigned a, unsigned b) { return _mm_crc32_u32(a, b) & 0x30; }
static unsigned slow(unsigned a, unsigned b) { return 48; }
static unsigned (*sum)(unsigned, unsigned) = slow;
__attribute__((noinline)) void pick(int modern) { if (modern) sum = fast; }
volatile int zero;
int main(void) { pick(zero); printf("%u\n", sum(zero, 5)); }
