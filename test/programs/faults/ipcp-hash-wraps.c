// A signed hash wraps in one function, and another corrects the sign.
// output: 29 49 93 53 45 3 30 31
#include <stdio.h>
__attribute__((noinline)) static int hash(const unsigned char *s) {
  int h = 0;
  while (*s) h = h * 31 + *s++;
  return h;
}
int main(int argc, char **argv) {
  for (int i = 0; i < 8 * argc; i++) {
    int bucket = hash((const unsigned char *)"a rather long key for the table" + i) % 101;
    if (bucket < 0) bucket += 101;
    printf(i ? " %d" : "%d", bucket);
  }
  printf("\n");
}
