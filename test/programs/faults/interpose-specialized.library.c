static int next(int x) { return x + 1; }
__attribute__((noinline)) int apply(int (*f)(int), int x) { return f(x); }
int run(int x) { return apply(next, x); }
