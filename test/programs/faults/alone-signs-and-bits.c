// A test is decided by the sign or the bits that its operand must have.
// output: ok
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#ifdef __OPTIMIZE__
void never(void);
#else
void never(void) {}
#endif

void signs(float x, unsigned n, int i) {
  if (0 > fabsf(x) || (double)n < 0 || x * x < 0 || -fabs(x) > 0 || x < x)
    never();
  if (isnan((double)i) || abs(i) < 0)
    never();
}
void bits(unsigned n) {
  if ((n | 1) == 4 || (n << 1) == 7 || (n & 12) == 5)
    never();
}
void folded(void) {
  double half = -2.5;
  if (fabs(half) != 2.5 || floor(half) != -3)
    never();
}
int main(void) { puts("ok"); }
