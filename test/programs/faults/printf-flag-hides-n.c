// glibc's I flag stands before the n, and so does a numbered argument.
// output: 3 4
#include <stdio.h>
static int width, other;
char line[32];
volatile int value = 123;
int main(void) {
  snprintf(line, sizeof line, "%d%In", value, &width);
  snprintf(line, sizeof line, "%1$d.%2$In", value, &other);
  printf("%d %d\n", width, other);
}
