// The callback reaches a large frame through a callback of its own.
// output: 100000 200000
#include <stdio.h>
#include <string.h>
__attribute__((noinline)) static int peek(volatile char *p) { return p[0]; }
static int helper(int x) { char b[1000]; b[0] = x; return peek(b); }
static int (*const inner)(int) = helper;
static int apply(int (*f)(int), int x) { return f(x); }
static int big1(int x) { return apply(helper, 1); }
static int big2(int x) { return apply(helper, 2); }
static volatile int sink;
static int walk(int n, int (*visit)(int)) { if (!n) return 0; int v = visit(n), r = walk(n - 1, visit); sink = r; return r + v; }
int main(int argc, char **argv) { printf("%d %d\n", walk(100000 * argc, big1), walk(100000 * argc, big2)); }
