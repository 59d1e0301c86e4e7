// A frame that a callback repeats must not grow.
// output: 20000
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
int (*next)(int);
__attribute__((noinline)) static int at(const char *p, int k) { return p[k]; }
int visit(int depth) {
  if (!depth) return 0;
  char *scratch = malloc(500);  // on the heap on purpose: this recurses deeply
  memset(scratch, 0, 500); scratch[depth % 500] = depth != 0; scratch[(depth + 1) % 500] = depth;
  int r = next(depth - 1);
  r += at(scratch, depth % 500);
  free(scratch);
  return r;
}
volatile int deep = 20000;
int main(void) { next = visit; printf("%d\n", visit(deep)); }
