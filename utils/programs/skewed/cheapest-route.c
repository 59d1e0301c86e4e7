// The cheapest route across a map, moving only right or down. A cell needs its left and upper neighbours.
#include <stdio.h>
#include <stdlib.h>

struct map {
  int height, width;
  unsigned char *toll;
};

int cheapest(const struct map *map, int *best) {
  int h = map->height, w = map->width;
  best[0] = map->toll[0];
  for (int x = 1; x < w; x++)
    best[x] = best[x - 1] + map->toll[x];
  for (int y = 1; y < h; y++) {
    best[y * w] = best[(y - 1) * w] + map->toll[y * w];
    for (int x = 1; x < w; x++) {
      int above = best[(y - 1) * w + x], left = best[y * w + x - 1];
      best[y * w + x] = map->toll[y * w + x] + (above < left ? above : left);
    }
  }
  return best[h * w - 1];
}

int main(int argc, char **argv) {
  struct map map = {argc > 1 ? atoi(argv[1]) : 600};
  map.width = map.height + 150;
  int cells = map.height * map.width, *best = malloc(sizeof(int) * cells);
  map.toll = malloc(cells);
  unsigned random = 3;
  for (int i = 0; i < cells; i++)
    map.toll[i] = (random = random * 1664525 + 1013904223) >> 24;
  long total = 0;
  for (int day = 0; day < 800; day++) {
    for (int works = 0; works < 500; works++)
      map.toll[(random = random * 1664525 + 1013904223) % cells] += 97;
    total += cheapest(&map, best);
  }
  printf("%ld\n", total);
  free(best);
  free(map.toll);
}
