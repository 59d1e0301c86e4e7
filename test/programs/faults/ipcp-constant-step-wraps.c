// A signed key advances by a constant and wraps; its user corrects the sign.
// output: 0 41 14 55 28 69
#include <stdio.h>
#include <stdlib.h>
struct Rng { int key; };
__attribute__((noinline)) static void advance(struct Rng *r) { r->key += 0x61C88647; }
__attribute__((noinline)) static int slot(struct Rng *r) { int k = r->key % 101; return k < 0 ? k + 101 : k; }
int main(int argc, char **argv) { struct Rng r = {0}; for (int i = 0; i < 6 * argc; i++) { printf(i ? " %d" : "%d", slot(&r)); advance(&r); } printf("\n"); }
