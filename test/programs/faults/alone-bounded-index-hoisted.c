// A bound that a branch puts on an index ends when the address is hoisted.
// output: 1006
#include <stdio.h>
struct S { int tag; int a[8]; };
static struct S one, two;
int g[4];
__attribute__((noinline)) static int warm(struct S *s, int *p) { int x = s->tag; *p = 1; return x + s->tag; }
__attribute__((noinline)) static int f(struct S *s, unsigned long k, int n) {
  int x = 0;
  for (int i = 0; i < n; i++) {
    if (k < 4) x += s->a[k];
    if (k < 8) { x += s->a[5]; s->a[k] = i; x += 100 * s->a[5]; }
  }
  return x;
}
volatile int five = 5, z;
int main(void) { struct S *s = z ? &one : &two; int w = warm(s, g); printf("%d\n", w + f(s, five, five)); }
