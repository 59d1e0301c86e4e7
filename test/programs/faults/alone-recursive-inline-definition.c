// An inline definition without an external one links once its recursion is a loop.
// output: 6
#include <stdio.h>
inline int gcd(int x, int y) { return y ? gcd(y, x % y) : x; }
int main(int c, char **v) { printf("%d\n", gcd(c * 12, 18)); }
