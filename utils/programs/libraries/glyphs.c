// stb_truetype and stb_rect_pack (Debian: libstb-dev, fonts-dejavu-core): an
// atlas of glyphs, and distance fields.
#define STB_RECT_PACK_IMPLEMENTATION
#define STB_TRUETYPE_IMPLEMENTATION
#include <stb/stb_rect_pack.h>
#include <stb/stb_truetype.h>

#include <stdio.h>

enum { Side = 1024, Glyphs = 600 };
static unsigned char font[1 << 20], atlas[Side * Side];
static stbtt_packedchar places[Glyphs];

static unsigned hash(unsigned sum, const unsigned char *bytes, int count) {
  for (int i = 0; i < count; i++)
    sum = sum * 31 + bytes[i];
  return sum;
}

int main(void) {
  FILE *file = fopen("/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf", "rb");
  if (!file || !fread(font, 1, sizeof font, file))
    return 1;
  unsigned sum = 0;
  for (int size = 8; size < 24; size++) {
    stbtt_pack_context packing;
    stbtt_PackBegin(&packing, atlas, Side, Side, 0, 1, NULL);
    stbtt_PackSetOversampling(&packing, 2, 2);
    stbtt_PackFontRange(&packing, font, 0, size, 32, Glyphs, places);
    stbtt_PackEnd(&packing);
    sum = hash(sum, atlas, sizeof atlas);
  }
  stbtt_fontinfo info;
  stbtt_InitFont(&info, font, 0);
  for (int letter = 'A'; letter <= 'z'; letter++) {
    int width, height, x, y;
    unsigned char *field =
        stbtt_GetCodepointSDF(&info, stbtt_ScaleForPixelHeight(&info, 48), letter,
                              4, 128, 16, &width, &height, &x, &y);
    sum = hash(sum, field, width * height);
    stbtt_FreeSDF(field, NULL);
  }
  printf("%u\n", sum);
  fclose(file);
}
