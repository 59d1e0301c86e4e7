// A compound literal that is only assigned needs no room on the stack.
// output: 0 0
// output: 3 0
// output: 0 4
#include <stdio.h>

#define NOINLINE __attribute__((noinline))
struct Big { int count; char bytes[64 << 20]; } big;

NOINLINE void clear(struct Big *p) { *p = (struct Big){0}; }
NOINLINE void start(struct Big *p, int n) { *p = (struct Big){.count = n}; }
NOINLINE void mark(struct Big *p, char c) {
  struct Big fresh = {0};
  fresh.bytes[1000] = c;
  *p = fresh;
}
NOINLINE void show(struct Big *p) {
  printf("%d %d\n", p->count, p->bytes[1000]);
  p->count = p->bytes[1000] = 9;
}

int main(void) {
  big.count = big.bytes[1000] = 9;
  clear(&big);
  show(&big);
  start(&big, 3);
  show(&big);
  mark(&big, 4);
  show(&big);
}
