// A callback with a stricter convention works through a pointer; LLVM deletes a direct call that differs.
// output: 6
#include <stdio.h>
int total;
__attribute__((preserve_most, noinline)) static void add(int n) { total += n; }
__attribute__((noinline)) void each(int n, void (*visit)(int)) { for (int i = 1; i <= n; i++) visit(i); }
volatile int count = 3;
int main(void) { each(count, (void (*)(int))add); printf("%d\n", total); }
