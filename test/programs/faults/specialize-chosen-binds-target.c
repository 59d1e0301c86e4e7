// The refused callback is chosen by a condition.
// output: 3
#include <immintrin.h>
#include <stdio.h>
static inline __attribute__((always_inline, target("bmi2"))) unsigned gather(unsigned x) { return _pext_u32(x, 0x55); }
static unsigned portable(unsigned x) { return (x & 1) | (x >> 1 & 2); }
__attribute__((noinline)) static unsigned each(unsigned (*f)(unsigned), unsigned x) { return f(x); }
static unsigned (*best)(unsigned) = gather;
volatile int modern, five = 5;
int main(void) { printf("%u\n", modern ? each(best, five) + 1 : each(portable, five)); }
