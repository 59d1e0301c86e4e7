// A callback's frame is reached through a virtual call on a local object.
// output: 100000 200000
#include <cstdio>
__attribute__((noinline)) static int peek(volatile char *p) { return p[0]; }
namespace {
struct Base { virtual int weigh(int) = 0; };
struct Big : Base { int weigh(int x) override { char b[1000]; b[0] = x; return peek(b); } };
}
static int one(int) { Big b; Base &r = b; return r.weigh(1); }
static int two(int) { Big b; Base &r = b; return r.weigh(2); }
static volatile int sink;
static int walk(int n, int (*visit)(int)) { if (!n) return 0; int v = visit(n), r = walk(n - 1, visit); sink = r; return r + v; }
int main(int argc, char **) { printf("%d %d\n", walk(100000 * argc, one), walk(100000 * argc, two)); }
