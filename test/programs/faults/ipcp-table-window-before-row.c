// The index counts back from a member, across the start of its row.
// output: big
#include <stdio.h>
static struct Row { short weights[6]; } rows[4] = {{{700, 1, 1, 1, 1, 1}}, {{2, 2, 2, 2, 2, 2}}, {{3}}, {{4}}};
__attribute__((noinline)) int heavy(int r, unsigned back) { return (rows[r].weights - 3)[back & 3] > 100; }
volatile int zero, three = 3;
int main(void) { puts(heavy(zero, three) ? "big" : "small"); }
