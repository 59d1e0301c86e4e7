// The callback with a large frame arrives in a constant table.
// output: 100000 200000
#include <stdio.h>
__attribute__((noinline)) static int peek(volatile char *p) { return p[0]; }
static int big1(int x) { char b[1000]; b[0] = 1; return peek(b); }
static int big2(int x) { char b[1000]; b[0] = 2; return peek(b); }
static int dec(int n) { return n - 1; }
static int dec2(int n) { return n - 1 - (n < 0); }
struct Ops { int (*visit)(int); };
static const struct Ops one = {big1}, two = {big2};
static volatile int sink;
static int walk(int n, int (*next)(int), const struct Ops *ops) {
  if (!n) return 0;
  int v = ops->visit(n), r = walk(next(n), next, ops);
  sink = r;
  return r + v;
}
int main(int argc, char **argv) { printf("%d %d\n", walk(100000 * argc, dec, &one), walk(100000 * argc, dec2, &two)); }
