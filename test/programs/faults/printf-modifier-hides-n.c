// glibc documents Z as a length modifier (the same as z), so %Zn stores.
// output: 5
#include <stdio.h>

static size_t width;
char line[32];
volatile int value = 12345;

int main(void) {
  snprintf(line, sizeof line, "%d%Zn", value, &width);
  printf("%zu\n", width);
}
