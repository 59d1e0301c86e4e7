// The only possible callback has a large frame, and its caller recurses deeply.
// output: 30000
#include <stdio.h>
#include <stdlib.h>
__attribute__((noinline)) static void mark(char *p, int k) { p[k] = 1; }
static int weigh(int k) {
  char table[900];
  mark(table, k % 900);
  return table[k % 900];
}
struct Visitor { int (*visit)(int); };
__attribute__((noinline)) static struct Visitor *makeVisitor(void) {
  struct Visitor *v = malloc(sizeof *v);
  return v->visit = weigh, v;
}
static int walk(struct Visitor *v, int depth) {
  if (!depth)
    return 0;
  int below = walk(v, depth - 1);
  return below + v->visit(below);
}
volatile int deep = 30000;
int main(void) { printf("%d\n", walk(makeVisitor(), deep)); }
