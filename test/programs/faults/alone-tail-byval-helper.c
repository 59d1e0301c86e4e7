// The parameter's address goes to a helper that only reads it.
// output: 5000000
#include <stdio.h>
struct S { long a[4]; };
__attribute__((noinline)) static long total(const struct S *s) { return s->a[0] + s->a[1]; }
__attribute__((noinline)) long f(long n, struct S x) { if (!n) return x.a[1]; x.a[1] = total(&x); return f(n - 1, x); }
int main(int c, char **v) { printf("%ld\n", f(c * 5000000L, (struct S){1})); }
