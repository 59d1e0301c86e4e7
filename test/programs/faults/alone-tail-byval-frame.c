// A recursion with a byval parameter that is only partly a tail recursion.
// output: 6001
#include <stdio.h>
struct S { long a[64]; };
volatile long sink;
__attribute__((noinline)) void f(long n, struct S x) { if (n <= 0) { sink += x.a[1]; return; } f(n - 1, x); if (n & 1) return; f(n - 1000000, x); }
int main(int c, char **v) { f(c * 12000L, (struct S){0, 1}); printf("%ld\n", sink); }
