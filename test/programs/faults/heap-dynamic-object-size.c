// An object on the stack must not claim more than the size asked for.
// output: ok
#include <stdio.h>
#include <stdlib.h>
__attribute__((noinline)) static int first(char *p) { return *p; }
volatile int ten = 10;
int main(void) { size_t n = (ten & 63) + 1; char *p = malloc(n); *p = 1;
  size_t least = __builtin_dynamic_object_size(p, 2); int r = first(p); free(p);
  if (least <= n && r) puts("ok"); else printf("lower bound %zu for %zu bytes\n", least, n); }
