// A volatile function pointer keeps a wipe from being removed.
// flags: -Wl,--wrap=free
// output: wiped
#include <stdlib.h>
#include <string.h>
void use(char *, size_t);
// The usual way to keep a wipe from being optimised away.
static void *(*const volatile wipe)(void *, int, size_t) = memset;
__attribute__((noinline)) void work(size_t n) {
  char *key = malloc(n);
  if (!key) return;
  use(key, n);
  wipe(key, 0, n);
  free(key);
}
