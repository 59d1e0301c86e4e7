// The writer lives on the stack, inside another structure, and its function is
// exported.
#include <stdio.h>
#include <stdlib.h>

struct Encoder {
  int rounds;
  struct { char *cursor; } out;
  char shift[4];
};

__attribute__((noinline)) void encode(struct Encoder *e, const char *text, int n) {
  for (int i = 0; i < n; i++)
    *e->out.cursor++ = text[i] + e->shift[e->rounds & 3];
}

int main(int argc, char **argv) {
  int n = 6000 + argc;
  char *text = malloc(n), *coded = malloc(n);
  struct Encoder e = {0, {coded}, {3, 5, argc, 11}};
  for (int i = 0; i < n; i++)
    text[i] = i * 5;
  unsigned sum = 0;
  for (; e.rounds < 20000; e.rounds++) {
    e.out.cursor = coded;
    encode(&e, text, n);
    text[e.rounds % n] ^= sum = sum * 31 + coded[e.rounds * 7 % n];
  }
  printf("%u\n", sum);
}
