// A library's function that takes a callback is replaced, so no copy may run.
// output: 30
#include <stdio.h>
int run(int);
int apply(int (*f)(int), int x) { return 10 * f(x); }
int main(void) { printf("%d\n", run(2)); }
