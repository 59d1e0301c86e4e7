// A pointer is printed with %lx and read back.
// output: 9
#include <stdio.h>
#include <stdlib.h>
static int level = 1;
__attribute__((noinline)) static void set(const char *text) { *(int *)strtoul(text, 0, 16) = 9; }
int main(void) {
  char text[32];
  snprintf(text, sizeof text, "%lx", &level);
  set(text);
  printf("%d\n", level);
}
