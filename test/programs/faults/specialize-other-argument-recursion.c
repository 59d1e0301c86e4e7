// The copy made for one callback lets LLVM bind the other, which was refused.
// output: 100000 200000
#include <stdio.h>
#include <string.h>
__attribute__((noinline)) static int peek(volatile char *p) { return p[0]; }
static int big1(int x) { char b[1000]; b[0] = 1; return peek(b); }
static int big2(int x) { char b[1000]; b[0] = 2; return peek(b); }
static int dec(int n) { return n - 1; }
static int dec2(int n) { return n - 1 - (n < 0); }
static volatile int sink;
static int walk(int n, int (*next)(int), int (*visit)(int)) {
  if (!n) return 0;
  int v = visit(n), r = walk(next(n), next, visit);
  sink = r;
  return r + v;
}
int main(int argc, char **argv) {
  printf("%d %d\n", walk(100000 * argc, dec, big1), walk(100000 * argc, dec2, big2));
}
