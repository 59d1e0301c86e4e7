// A volatile local holds the pointer to memset, and a plain member does too.
// flags: -Wl,--wrap=free
// output: wiped
// output: wiped
#include <stdlib.h>
#include <string.h>
void use(char *, size_t);
struct Policy { void *(*erase)(void *, int, size_t); };
__attribute__((noinline)) static struct Policy *policy(void) {
  struct Policy *p = malloc(sizeof *p);
  p->erase = memset;
  return p;
}
__attribute__((noinline)) void work(size_t n) {
  void *(*volatile erase)(void *, int, size_t) = memset;
  struct Policy *p = policy();
  char *key = malloc(n);
  use(key, n);
  erase(key, 0, n);
  free(key);
  key = malloc(n);
  use(key, n);
  p->erase(key, 0, n);
  free(key);
}
