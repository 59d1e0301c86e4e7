// A label's address is a constant whose operand is no constant.
// output: 1
#include <stdio.h>
int main(void) {
  char text[40];
here:
  printf("%d\n", snprintf(text, sizeof text, "%p", &&here) > 0);
}
