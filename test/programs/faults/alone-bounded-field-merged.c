// Two branches bound one index differently, and their addresses are merged.
// output: 414
#include <stdio.h>
struct Record { long id; short history[12]; };
static struct Record left, right;
static int scratch[4];
__attribute__((noinline)) static int warm(struct Record *r, int *p) { int x = r->id; *p = 1; return x + r->id; }
__attribute__((noinline)) static int update(struct Record *r, unsigned long slot, int rounds) {
  int total = 0;
  while (rounds--) {
    if (slot < 2)
      total -= r->history[slot];
    if (slot < 12) {
      total += r->history[9];
      r->history[slot] = rounds + 1;
      total += 40 * r->history[9];
    }
  }
  return total + 5;
}
volatile int nine = 9, four = 4, zero;
int main(void) {
  struct Record *r = zero ? &left : &right;
  int first = warm(r, scratch);
  printf("%d\n", first + update(r, nine, four));
}
