// The inner of two wrappers clears the block, and the linker inlines both.
// flags: -flto=thin -fuse-ld=lld
// output: -1 -1 39
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
static unsigned long statistics;
#define NOTE(k) statistics = (statistics ^ (statistics >> k)) * 0x9E3779B97F4A7C15ul + n;
#define NOTES(k) NOTE(k) NOTE(k + 1) NOTE(k + 2) NOTE(k + 3) NOTE(k + 4) NOTE(k + 5)
long *empty_slots(unsigned long n) {
  NOTES(3) NOTES(9) NOTES(15) NOTES(21)
  long *t = malloc(n * sizeof *t);
  if (!t)
    abort();
  memset(t, -1, n * sizeof *t);
  return t;
}
long *new_index(unsigned long n) { return empty_slots(n + 1); }
long seen[64], *volatile where = seen;
volatile int size = 40;
int main(void) {
  long n = size, *out = where, *index = new_index(n), before = index[1];
  for (long i = 0; i < n; i++)
    out[i] = index[i], index[i] = i;
  printf("%ld %ld %ld\n", before, out[7], index[n - 1]);
}
