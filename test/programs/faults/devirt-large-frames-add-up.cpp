// Two large frames that never lay on the stack together must not come to.
// output: 2 2
#include <stdio.h>
#include <string.h>
struct task { int (*run)(int); };
static int first(int n) { char text[5 << 20]; snprintf(text, sizeof text, "%d", n); return strlen(text); }
__attribute__((noinline)) int second(int n) { char text[5 << 20]; snprintf(text, sizeof text, "%d", n); return strlen(text); }
__attribute__((noinline)) static void set(task *t) { t->run = first; }
volatile int n = 42;
int main() { task t; set(&t); int a = t.run(n); printf("%d %d\n", a, second(n)); }
