// The limit of a narrow counter wraps, so the loop does not run and its divisor may be zero.
// output: 60000
#include <stdio.h>
double a[300][300];
__attribute__((noinline)) void f(unsigned short from, int total, int parts) {
  for (unsigned short at = from; at < (unsigned short)(from + 200); at++)
    for (int j = 0; j < total / parts; j++) a[j][at - from] += 1;
}
volatile unsigned short late = 65500, early = 7;
volatile int zero, two = 2;
int main(void) {
  f(late, 600, zero);
  f(early, 600, two);
  double s = 0;
  for (int i = 0; i < 300 * 300; i++) s += a[i / 300][i % 300];
  printf("%.0f\n", s);
}
