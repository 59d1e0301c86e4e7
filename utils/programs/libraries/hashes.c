// xxHash (Debian: libxxhash-dev): short keys, long buffers and streaming.
#define XXH_IMPLEMENTATION
#define XXH_STATIC_LINKING_ONLY
#include <xxhash.h>

#include <stdio.h>

static unsigned char data[1 << 16];

int main(int argc, char **argv) {
  for (size_t i = 0; i < sizeof data; i++)
    data[i] = i * i >> 3;
  XXH64_hash_t sum = argc;
  XXH3_state_t *stream = XXH3_createState();
  XXH3_64bits_reset(stream);
  for (unsigned round = 0; round < 1500; round++) {
    for (size_t length = 0; length < 300; length++) {
      sum += XXH3_64bits_withSeed(data + round, length, sum);
      sum ^= XXH3_128bits(data + round, length).high64;
      sum += XXH32(data + round, length, round);
      XXH3_64bits_update(stream, data + length, length);
    }
    sum += XXH64(data, sizeof data, sum) + XXH3_64bits(data, sizeof data - round);
  }
  printf("%llx %llx\n", (unsigned long long)sum,
         (unsigned long long)XXH3_64bits_digest(stream));
  XXH3_freeState(stream);
}
