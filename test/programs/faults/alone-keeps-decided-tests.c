// Calls behind tests that cannot hold must go, since nothing defines them.
// output: ok
#include <math.h>
#include <stdio.h>
#ifdef __OPTIMIZE__
void never1(void), never2(void);
#else
void never1(void) {}
void never2(void) {}
#endif
void magnitude(double v) {
  if (fabs(v) < 0)
    never1();
}
void same(int a, int b) {
  if (a != b)
    if (a == b)
      never2();
}
int main(void) { puts("ok"); }
