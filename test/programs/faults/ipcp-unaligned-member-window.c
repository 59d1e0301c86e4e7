// Words are read at each byte offset of a member, so they straddle the elements.
// flags: -fno-strict-aliasing
// output: big
#include <stdio.h>
static const struct { int tag; char bytes[16]; } frames[2] = {{1, {1, 0, 0, 0, 2, 0, 0, 0, 3}}, {2, {4}}};
__attribute__((noinline)) int large(int f, unsigned at) { return *(const int *)&frames[f].bytes[at & 7] > 100; }
volatile int zero, one = 1;
int main(void) { puts(large(zero, one) ? "big" : "small"); }
