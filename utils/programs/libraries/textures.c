// More of stb (Debian: libstb-dev): noise, texture compression, hash maps and
// formatting.
#include <string.h>
#define STB_DS_IMPLEMENTATION
#define STB_DXT_IMPLEMENTATION
#define STB_PERLIN_IMPLEMENTATION
#define STB_SPRINTF_IMPLEMENTATION
#include <stb/stb_ds.h>
#include <stb/stb_dxt.h>
#include <stb/stb_perlin.h>
#include <stb/stb_sprintf.h>

#include <stdio.h>

int main(void) {
  struct {
    char *key;
    int value;
  } *counts = NULL;
  sh_new_arena(counts);
  unsigned sum = 0;
  for (int tile = 0; tile < 40000; tile++) {
    unsigned char pixels[64], block[16];
    for (int i = 0; i < 64; i++)
      pixels[i] = 128 + 100 * stb_perlin_noise3(tile % 200 + i / 4 % 4 * 0.1f,
                                                tile / 200 + i / 16 * 0.1f,
                                                i % 4 * 0.7f, 0, 0, 0);
    stb_compress_dxt_block(block, pixels, 1, STB_DXT_HIGHQUAL);
    for (int i = 0; i < 14; i += 2) {
      char name[64];
      stbsp_snprintf(name, sizeof name, "%02x/%d/%.2f", block[i], i, block[i + 1] / 7.0);
      int before = shget(counts, name);
      shput(counts, name, before + 1);
      sum = sum * 31 + before;
    }
  }
  printf("%u %d\n", sum, (int)shlen(counts));
  shfree(counts);
}
