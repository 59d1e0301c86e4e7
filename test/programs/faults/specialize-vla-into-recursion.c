// A callback's variable-length array becomes a slot of a recursive frame.
// output: 100000 200000
#include <stdio.h>
__attribute__((noinline)) static int peek(volatile char *p) { return p[0]; }
static int big1(int n) { char b[n]; b[0] = 1; return peek(b); }
static int big2(int n) { char b[n]; b[0] = 2; return peek(b); }
static volatile int sink;
static int walk(int n, int (*visit)(int)) {
  if (!n) return 0;
  int v = visit(1000), r = walk(n - 1, visit);
  sink = r;
  return r + v;
}
int main(int argc, char **argv) {
  printf("%d %d\n", walk(100000 * argc, big1), walk(100000 * argc, big2));
}
