// The table that keeps the objects arrives as one half of a returned pair.
// output: 30
#include <stdio.h>
#include <stdlib.h>
struct Span { int **items; long count; };
__attribute__((noinline)) static struct Span makeSpan(long n) { return (struct Span){calloc(n, sizeof(int *)), n}; }
__attribute__((noinline)) static void put(struct Span s, long i, int *p) { s.items[i] = p; }
__attribute__((noinline)) static int drain(struct Span s) {
  int sum = 0;
  while (s.count--)
    sum += *s.items[s.count], free(s.items[s.count]);
  return sum;
}
volatile int four = 4;
int main(void) {
  struct Span s = makeSpan(four);
  for (long i = 0; i < s.count; i++) {
    int *p = malloc(sizeof *p);
    *p = (i + 1) * (i + 1);
    put(s, i, p);
  }
  printf("%d\n", drain(s));
}
