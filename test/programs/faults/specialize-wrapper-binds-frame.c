// The callback with a large frame arrives through a wrapper.
// output: 100000 200000
#include <stdio.h>
__attribute__((noinline)) static int peek(volatile char *p) { return p[0]; }
static int big(int x) { char b[1000]; b[0] = 1; return peek(b); }
static int small(int x) { return 2; }
static volatile int sink;
static int walk(int n, int (*visit)(int)) {
  if (!n) return 0;
  int v = visit(n), r = walk(n - 1, visit);
  sink = r;
  return r + v;
}
static int start(int n, int (*visit)(int)) { sink = n; return walk(n, visit); }
int main(int argc, char **argv) { printf("%d %d\n", start(100000 * argc, big), walk(100000 * argc, small)); }
