// A rounding function is called through a table after the mode has changed.
// output: 3
#include <fenv.h>
#include <math.h>
#include <stdio.h>
static double (*const table[])(double) = {rint, nearbyint};
int main(int argc, char **argv) {
  fesetround(FE_UPWARD);
  printf("%g\n", table[argc - 1](2.5));
}
