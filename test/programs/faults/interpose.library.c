__attribute__((noinline)) void adjust(int *p) { *p += 1; }
int run(int v) { adjust(&v); return v; }
