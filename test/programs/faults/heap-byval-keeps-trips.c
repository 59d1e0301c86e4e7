// A byval parameter keeps the objects of all iterations alive.
// output: 30
#include <stdio.h>
#include <stdlib.h>
struct Bag { int *slot[4]; };
__attribute__((noinline)) static int fill(struct Bag b, int n) {
  for (int i = 0; i < n; i++) {
    int *p = malloc(sizeof *p);
    if (!p) abort();
    *p = (i + 1) * (i + 1);
    b.slot[i] = p;
  }
  int sum = 0;
  for (int i = 0; i < n; i++) { sum += *b.slot[i]; free(b.slot[i]); }
  return sum;
}
volatile int four = 4;
int main(void) { struct Bag b = {0}; printf("%d\n", fill(b, four)); }
