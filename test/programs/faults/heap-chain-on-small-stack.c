// No frame repeats, but the slots of a long chain of calls add up.
// output: 32
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
__attribute__((noinline)) static void mark(char *p, int k) { p[k] = 1; }
static int step(int k) { return 0; }
#define LINK(name, next)                                                       \
  __attribute__((noinline)) static int name(int k) {                           \
    char *page = malloc(4000);                                                 \
    mark(page, k);                                                             \
    int sum = next(k + 1);                                                     \
    sum += page[k];                                                            \
    free(page);                                                                \
    return sum;                                                                \
  }
#define FOUR(name, next) LINK(name##1, next) LINK(name##2, name##1) LINK(name##3, name##2) LINK(name, name##3)
FOUR(a, step) FOUR(b, a) FOUR(c, b) FOUR(d, c) FOUR(e, d) FOUR(f, e) FOUR(g, f) FOUR(h, g)
volatile int first;
static void *run(void *result) { return (void *)(long)h(first); }
int main(void) {
  pthread_attr_t small;
  pthread_t thread;
  void *result;
  pthread_attr_init(&small);
  pthread_attr_setstacksize(&small, 64 << 10);
  pthread_create(&thread, &small, run, 0);
  pthread_join(thread, &result);
  printf("%ld\n", (long)result);
}
