// A local's address goes to a helper that does not keep it.
// output: 7500000
#include <stdio.h>
#include <string.h>
__attribute__((noinline)) static void step(long n, long *out) { *out = n & 3; }
__attribute__((noinline)) long f(long n, long sum) { if (!n) return sum; long d; step(n, &d); return f(n - 1, sum + d); }
int main(int c, char **v) { printf("%ld\n", f(c * 5000000L, 0)); }
