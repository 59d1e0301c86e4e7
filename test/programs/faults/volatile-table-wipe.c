// The wipe is a function of this file, behind a volatile member of a table.
// flags: -Wl,--wrap=free
// output: wiped
#include <stdlib.h>
#include <string.h>
void use(char *, size_t);
static void clear(void *p, size_t n) { memset(p, 0, n); }
static struct { int version; void (*volatile erase)(void *, size_t); } methods = {1, clear};
__attribute__((noinline)) void work(size_t n) {
  char *key = malloc(n);
  if (!key)
    return;
  use(key, n);
  methods.erase(key, n);
  free(key);
}
