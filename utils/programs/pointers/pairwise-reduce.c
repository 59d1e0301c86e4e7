// One recursive reduction serves three operations, each passed as a function.
#include <stdio.h>
#include <stdlib.h>

typedef unsigned (*Combine)(unsigned, unsigned);

unsigned reduce(const unsigned *items, int n, Combine combine) {
  if (n > 512)
    return combine(reduce(items, n / 2, combine), reduce(items + n / 2, n - n / 2, combine));
  unsigned total = items[0];
  for (int i = 1; i < n; i++)
    total = combine(total, items[i]);
  return total;
}

static unsigned sum(unsigned a, unsigned b) { return a + b; }
static unsigned parity(unsigned a, unsigned b) { return a ^ b; }
static unsigned greatest(unsigned a, unsigned b) { return a > b ? a : b; }

int main(int argc, char **argv) {
  int n = 4000 + argc;
  unsigned *items = malloc(n * sizeof *items), check = 0;
  for (int i = 0; i < n; i++)
    items[i] = i * 40503u;
  for (int round = 0; round < 10000; round++) {
    check += reduce(items, n, sum) + reduce(items, n, parity) + reduce(items, n, greatest);
    items[round % n] ^= check;
  }
  printf("%u\n", check);
}
