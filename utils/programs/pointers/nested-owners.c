// Three heap objects own each other, and a helper frees them.
#include <stdio.h>
#include <stdlib.h>

struct Point { int x, y; };
struct Segment { struct Point *from; int length; };
struct Path { long id; struct Segment *first; };

__attribute__((noinline)) static int reach(const struct Path *p) {
  return p->first->from->x + p->first->length * p->first->from->y + p->id;
}

__attribute__((noinline)) static void destroy(struct Path *p) {
  free(p->first->from);
  free(p->first);
  free(p);
}

int main(int argc, char **argv) {
  unsigned sum = 0;
  for (int i = 0; i < 8000000 + argc; i++) {
    struct Path *p = malloc(sizeof *p);
    p->id = i;
    p->first = malloc(sizeof *p->first);
    p->first->length = i & 15;
    p->first->from = aligned_alloc(8, sizeof(struct Point));
    *p->first->from = (struct Point){i >> 3, i & 3};
    sum += reach(p);
    destroy(p);
  }
  printf("%u\n", sum);
}
