// One scratch union first carries a long double, and then a 128-bit integer.
// output: 2.5 7 5
#include <stdio.h>

union Cell {
  unsigned __int128 whole;
  long double real;
};

__attribute__((noinline)) void encode(long double x, union Cell out[2]) {
  union Cell scratch;
  scratch.real = x;
  out[0].real = scratch.real;
  scratch.whole = (unsigned __int128)7 << 64 | 5;
  out[1].whole = scratch.whole;
}

volatile long double input = 2.5L;
int main(void) {
  union Cell cells[2];
  encode(input, cells);
  printf("%.1Lf %lx %lx\n", cells[0].real, (unsigned long)(cells[1].whole >> 64),
         (unsigned long)cells[1].whole);
}
