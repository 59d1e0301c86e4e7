// Removing one allocation folds the phi that is the size of another.
// output: 41
#include <stdio.h>
#include <stdlib.h>
volatile int fail = 1;
__attribute__((noinline)) static void work(int *p) { *p += fail; if (*p) throw 1; }
__attribute__((noinline)) static long use(long *q, long n) { q[fail] += n; long s = 0; for (long i = 0; i < n; i += fail) s += q[i]; return s + 1; }
int main() {
  long n = 20;
  try {
    int *p = new int(0);
    n = 40;
    work(p);
    delete p;
  } catch (...) {
    long *q = (long *)calloc(n, sizeof *q);
    printf("%ld\n", use(q, n));
    free(q);
  }
}
