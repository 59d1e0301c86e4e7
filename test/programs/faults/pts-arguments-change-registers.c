// The caller's type puts a double first, so each pointer moves up one place.
// output: 9 1
#include <stdio.h>
static int a = 1, b = 1;
__attribute__((noinline)) static void setFirst(int *p, int *unused, int *also) { *p = 9; }
static void (*held)(double, int *, int *);
__attribute__((noinline)) static void hold(int k) { held = k ? (void (*)(double, int *, int *))setFirst : 0; }
volatile int one = 1;
int main(void) {
  hold(one);
  held(1.0, &a, &b);
  printf("%d %d\n", a, b);
}
