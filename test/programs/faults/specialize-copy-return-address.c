// The copy of a large function is inlined, and so reports another caller.
// output: 1
#include <stdio.h>
static volatile int sink;
static int one(int x) { return x + 1; }
#define R(x) x x x x x x x x
void *traced(int (*f)(int)) { sink = f(sink); R(R(sink *= 3;)) return __builtin_return_address(0); }
static void *outer;
__attribute__((noinline)) int user(void) { outer = __builtin_return_address(0); return traced(one) != outer; }
int main(void) { printf("%d\n", user()); }
