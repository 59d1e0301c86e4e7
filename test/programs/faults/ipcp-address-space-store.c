// A store through another address space still writes the variable.
// output: 9
#include <stdio.h>
static int level = 1;
__attribute__((noinline)) void set(int v) { *(__attribute__((address_space(1))) int *)&level = v; }
volatile int nine = 9;
int main(void) { set(nine); printf("%d\n", level); }
