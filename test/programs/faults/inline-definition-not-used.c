// The inline definition is never used: the call goes to the external one.
// flags: -Wl,--defsym=adjust=library_adjust
// output: high
#include <stdarg.h>
#include <stdio.h>

extern inline __attribute__((gnu_inline)) void adjust(int *level, ...) {
  va_list rest;
  va_start(rest, level);
  if (va_arg(rest, int) < 0)
    *level = 0;
  va_end(rest);
}

void library_adjust(int *level, ...) { // linked as the external 'adjust'
  va_list rest;
  va_start(rest, level);
  *level += va_arg(rest, int);
  va_end(rest);
}

static int level = 1;
volatile int eight = 8;
int main(void) {
  adjust(&level, eight);
  puts(level > 5 ? "high" : "low");
}
