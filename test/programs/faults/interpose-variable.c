// The executable replaces a library's constant table, and its handler.
// output: big 2
#include <stdio.h>
const int limits[4] = {1, 900};
int handler(void) { return 2; }
int isBig(int), dispatch(int);
int main(void) { printf("%s %d\n", isBig(1) ? "big" : "small", dispatch(1)); }
