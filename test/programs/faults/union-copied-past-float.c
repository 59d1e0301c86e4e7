// A word that a copy brings in must not travel as the float that one path reads.
// flags: -mno-sse
// output: ff800001 1
#include <stdio.h>

struct Message {
  unsigned kind;
  union {
    unsigned word;
    float reading;
  } payload;
};

static volatile float last_reading;

__attribute__((noinline)) unsigned relay(struct Message *to,
                                         const struct Message *from) {
  struct Message held = *from;
  if (held.kind == 7)
    last_reading = held.payload.reading;
  to->kind = held.kind + 1;
  return held.payload.word;
}

volatile unsigned signalling = 0xff800001;
int main(void) {
  struct Message in = {0, {signalling}}, out;
  unsigned word = relay(&out, &in);
  printf("%x %u\n", word, out.kind);
}
