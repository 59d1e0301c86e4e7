// calloc in a loop, freed on two paths.
#include <stdio.h>
#include <stdlib.h>

__attribute__((noinline)) static void tally(unsigned char *bins, unsigned value) {
  bins[value & 7]++;
  bins[value >> 3 & 7]++;
}

int main(int argc, char **argv) {
  unsigned sum = 0;
  for (unsigned i = 0; i < 12000000u + argc; i++) {
    unsigned char *bins = calloc(8, 1);
    if (!bins)
      return 1;
    tally(bins, i);
    if (bins[3] == 2) {
      free(bins);
      continue;
    }
    sum = sum * 3 + bins[i % 5];
    free(bins);
  }
  printf("%u\n", sum);
}
