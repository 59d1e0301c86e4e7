// A callback passes a struct by value, and that area joins a recursive frame.
// output: 100000 200000
#include <stdio.h>
struct big { long v[500]; } one = {{1}}, two = {{2}};
__attribute__((noinline, weak)) int first(struct big b) { return b.v[0]; }
static int visit1(void) { return first(one); }
static int visit2(void) { return first(two); }
static volatile int sink;
static int walk(int n, int (*visit)(void)) {
  if (!n) return 0;
  int v = visit(), r = walk(n - 1, visit);
  sink = r;
  return r + v;
}
int main(int argc, char **argv) {
  printf("%d %d\n", walk(100000 * argc, visit1), walk(100000 * argc, visit2));
}
