// A callback that asks for its return address must keep its own frame.
// output: 1
#include <stdio.h>
void *seen;
static void who(void) { seen = __builtin_return_address(0); }
__attribute__((noinline)) int call(void (*f)(void)) { f(); return seen != __builtin_return_address(0); }
int main(void) { printf("%d\n", call(who)); }
