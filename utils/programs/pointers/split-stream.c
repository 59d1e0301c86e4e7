// A stream that another file opens and writes. Only full LTO sees both.
#include "split-stream/stream.h"

#include <stdio.h>
#include <stdlib.h>

static unsigned char whiten(unsigned char byte) { return byte ^ byte >> 3; }

int main(int argc, char **argv) {
  size_t n = 5000 + argc;
  unsigned char *text = calloc(n, 1);
  struct Stream *s = openStream(n, whiten);
  unsigned sum = 0;
  for (unsigned round = 0; round < 15000; round++) {
    text[round * 3 % n] += sum + round;
    writeStream(s, text, n);
    sum = sum * 31 + drainStream(s, round % n);
  }
  printf("%u\n", sum);
}
