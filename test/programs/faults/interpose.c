// The executable replaces a function of a shared library.
// output: 200
#include <stdio.h>
int run(int);
void adjust(int *p) { *p *= 2; }
int main(void) { printf("%d\n", run(100)); }
