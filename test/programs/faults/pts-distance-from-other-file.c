// Another file measures the distance between two objects, and this one adds it.
// output: 63
#include <stdio.h>
long distance(void *from, void *to);
static int anchor[4], cell[4];
__attribute__((noinline)) static int churn(int *base, long away, int *same, int n) {
  int last = 0, *moved = (int *)((char *)base + away);
  for (int i = 0; i < n; i++) {
    *moved = *moved * 2 + 1;
    last = *same;
  }
  return last;
}
volatile int six = 6, zero;
int main(void) { printf("%d\n", churn(anchor + zero, distance(anchor, cell), cell + zero, six)); }
