// A lower bound on the size is asked for through a select, after a calloc.
// output: ok
#include <stdio.h>
#include <stdlib.h>
__attribute__((noinline)) static int sum(const short *p) { return p[0] + p[1]; }
volatile unsigned char three = 3;
int main(void) {
  size_t n = three;
  short *items = calloc(n, sizeof *items);
  size_t least = __builtin_dynamic_object_size(items + 1, 2), most = __builtin_dynamic_object_size(items, 0);
  int total = sum(items);
  free(items);
  puts(!total && least <= 2 * (n - 1) && (most == 2 * n || most == (size_t)-1) ? "ok" : "wrong size");
}
