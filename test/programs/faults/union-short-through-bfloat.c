// The code generator widens a bfloat in a register, and rounding it back alters
// the bits of an integer that it carries.
// output: 7f81 1
#include <stdio.h>

union Half {
  __bf16 real;
  unsigned short bits;
};

__attribute__((noinline)) void note(void) { __asm__ volatile(""); }

__attribute__((noinline)) void pick(union Half *out, const __bf16 *real,
                                    unsigned short bits) {
  union Half chosen;
  if (real) {
    note();
    chosen.real = *real;
  } else {
    chosen.bits = bits;
  }
  *out = chosen;
}

volatile unsigned short signalling = 0x7f81, subnormal = 1;
const __bf16 *volatile none;
int main(void) {
  union Half first, second;
  pick(&first, none, signalling);
  pick(&second, none, subnormal);
  printf("%x %x\n", first.bits, second.bits);
}
