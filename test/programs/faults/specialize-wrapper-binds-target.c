// The refused callback arrives through a wrapper.
// output: 3
#include <immintrin.h>
#include <stdio.h>
static inline __attribute__((always_inline, target("bmi2"))) unsigned gather(unsigned x) { return _pext_u32(x, 0x55); }
static unsigned portable(unsigned x) { return (x & 1) | (x >> 1 & 2); }
__attribute__((noinline)) static unsigned each(unsigned (*f)(unsigned), unsigned x) { return f(x); }
typedef unsigned (*Fn)(unsigned);
__attribute__((noinline)) static unsigned twice(Fn f, unsigned x) { return each(f, x) + 1; }
volatile int modern, five = 5;
int main(void) { printf("%u\n", modern ? twice(gather, five) : each(portable, five)); }
