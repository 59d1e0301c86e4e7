#include "stream.h"

#include <stdlib.h>

struct Stream {
  unsigned char (*filter)(unsigned char);
  unsigned char *buffer;
  size_t filled;
};

__attribute__((noinline)) struct Stream *
openStream(size_t capacity, unsigned char (*filter)(unsigned char)) {
  struct Stream *s = malloc(sizeof *s);
  *s = (struct Stream){filter, malloc(capacity), 0};
  return s;
}

__attribute__((noinline)) void writeStream(struct Stream *s, const unsigned char *from, size_t n) {
  for (size_t i = 0; i < n; i++)
    s->buffer[s->filled++] = s->filter(from[i]);
}

unsigned char drainStream(struct Stream *s, size_t at) {
  s->filled = 0;
  return s->buffer[at];
}
