#include <stddef.h>

struct Stream *openStream(size_t capacity, unsigned char (*filter)(unsigned char));
void writeStream(struct Stream *s, const unsigned char *from, size_t n);
unsigned char drainStream(struct Stream *s, size_t at);
