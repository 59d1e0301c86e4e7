#include <stdlib.h>
__attribute__((noinline)) static void mark(char *p, int k) { p[k] = 1; }
int weigh(int k) {
  char *table = malloc(900);
  mark(table, k % 900);
  int found = table[k % 900];
  free(table);
  return found;
}
