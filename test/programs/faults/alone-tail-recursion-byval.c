// Tail recursion with a structure in memory runs in constant stack.
// output: 5000000
#include <stdio.h>
struct S { long a[4]; };
long count;
__attribute__((noinline)) struct S f(long n, struct S x) { if (!n) return x; count++; x.a[1] += 1; return f(n - 1, x); }
int main(int c, char **v) { printf("%ld\n", f(c * 5000000L, (struct S){0}).a[1]); }
