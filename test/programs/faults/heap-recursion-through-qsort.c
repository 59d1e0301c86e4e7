// The recursion passes through a comparison function that the library calls.
// output: 20000
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
static int reached;
volatile int deep = 20000;
__attribute__((noinline)) static int at(const char *p, int k) { return p[k]; }
void *(*volatile search)(const void *, const void *, size_t, size_t, int (*)(const void *, const void *)) = bsearch;
static int compare(const void *key, const void *item) {
  int depth = *(const int *)key;
  if (!depth)
    return 0;
  char *notes = calloc(480, 1);
  notes[depth % 480] = 1;
  int less = depth - 1;
  search(&less, item, 1, 1, compare);
  reached += at(notes, depth % 480);
  free(notes);
  return 0;
}
int main(void) {
  int depth = deep;
  search(&depth, &depth, 1, 1, compare);
  printf("%d\n", reached);
}
