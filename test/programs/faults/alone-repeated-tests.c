// A test of pointers, floats or wide integers is decided by an earlier one.
// output: ok
#include <stdio.h>
#ifdef __OPTIMIZE__
void never(void);
#else
void never(void) {}
#endif

void pointers(char *p, char *q) {
  if (p < q && q < p)
    never();
  if (p == q || p != q)
    return;
  never();
}
void reals(double x, double y) {
  if (x < y) {
    puts("less");
    if (x >= y)
      never();
  }
  if (x > 2 && x < 1)
    never();
}
void wide(__int128 a, __int128 b) {
  if (a > b)
    if (a == b)
      never();
}
void joined(int x, int y) {
  int both = x < y && x > y, either = x >= y || x < y;
  if (both | !either)
    never();
}
void fields(const int *p) {
  if (p[0] != p[1] && p[1] == p[0])
    never();
}
int main(void) { puts("ok"); }
