// A wrapped hash gives a negative remainder, which the index allows for.
// output: 1 1 1
#include <stdio.h>
static struct { int total; int bin[8]; } stats;
__attribute__((noinline)) static void count(const unsigned char *s) { int h = 0; while (*s) h = h * 31 + *s++; stats.bin[h % 4 + 3] = 1; }
int main(int argc, char **argv) { for (int i = 0; i < 20 * argc; i++) count((const unsigned char *)"a rather long key for the table of things" + i); printf("%d %d %d\n", stats.bin[0], stats.bin[1], stats.bin[2]); }
