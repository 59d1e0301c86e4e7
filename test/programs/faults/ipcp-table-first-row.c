// An index that starts before its row still reaches the first one.
// output: big
#include <stdio.h>
static const struct Row { int id; int t[4]; } tab[3] = {{1, {900, 2, 3, 4}}, {2, {1, 2, 3, 4}}, {3, {5, 6, 7, 8}}};
__attribute__((noinline)) int big(int r, unsigned code) { return tab[r].t[(long)(code & 3) - 2] > 100; }
volatile int zero, two = 2;
int main(void) { puts(big(zero, two) ? "big" : "small"); }
