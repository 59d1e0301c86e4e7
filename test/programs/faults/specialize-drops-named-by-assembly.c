// Assembly names a static function whose calls are all specialised.
// output: 2 3 4
#include <stdio.h>
static int one(int x) { return x + 1; }
static int two(int x) { return x + 2; }
__attribute__((noinline)) static int apply(int (*f)(int), int x) { return f(x); }
int entry(int (*)(int), int);
__asm__(".text\n.globl entry\nentry: jmp apply\n");
int main(int argc, char **argv) { printf("%d %d %d\n", apply(one, argc), apply(two, argc + (argc > 9)), entry(two, 2)); }
