// A copy of a recursive function for one callback must not take in its frame.
// output: 30000
#include <stdio.h>
__attribute__((noinline)) static void mark(char *p, int k) { p[k] = 1; }
static int weigh(int k) {
  char table[900];
  mark(table, k % 900);
  return table[k % 900];
}
int walk(int (*visit)(int), int depth) {
  if (!depth)
    return 0;
  int below = walk(visit, depth - 1);
  return below + visit(below);
}
volatile int deep = 30000;
int main(void) { printf("%d\n", walk(weigh, deep)); }
