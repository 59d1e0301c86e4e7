// A loop whose limit wraps runs no iteration, so its pointer may be null.
// output: done
#include <stdio.h>
struct M { double *cell; };
__attribute__((noinline)) void f(struct M *m, unsigned from) {
  for (unsigned i = from; i < from + 256; i++)
    for (int j = 0; j < 256; j++) m->cell[j * 256 + (i - from)] += 1;
}
volatile unsigned last = -5u; struct M *volatile none;
int main(void) { f(none, last); puts("done"); }
