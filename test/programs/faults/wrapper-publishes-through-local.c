// A function that lets its block out through a local structure is no allocation wrapper.
// output: 7
#include <stdio.h>
#include <stdlib.h>
struct job { void *block; size_t bytes; };
struct object { int (*get)(void); int value; };
__attribute__((noinline)) void *allocate(struct job *j) { j->bytes += 8; return malloc(j->bytes); }
static int one(void) { return 1; }
static int seven(void) { return 7; }
__attribute__((noinline)) void init(struct job *j) { ((struct object *)j->block)->get = j->bytes ? seven : one; }
__attribute__((noinline)) static struct object *create(void) {
  struct job j = {0, sizeof(struct object)};
  void *p = allocate(&j);
  j.block = p;
  init(&j);
  return p;
}
__attribute__((noinline)) static void reset(struct object *o) { o->get = one; }
volatile int again;
int main(void) {
  struct object *o = create();
  if (again) reset(o);
  printf("%d\n", o->get());
}
