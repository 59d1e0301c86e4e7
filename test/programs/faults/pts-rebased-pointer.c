// After a buffer has moved, a pointer into it is moved by the same distance.
// output: 63
#include <stdio.h>
#include <stdlib.h>
__attribute__((noinline)) static int churn(int *top, int *same, int n) {
  int sum = 0;
  for (int i = 0; i < n; i++) {
    *top = *top * 2 + 1;
    sum = *same;
  }
  return sum;
}
volatile int six = 6;
int main(void) {
  int *first = calloc(8, sizeof *first), *second = calloc(16, sizeof *first);
  int *top = first + 2;
  volatile long distance = second - first;
  printf("%d\n", churn(top + distance, second + 2, six));
}
