// Runs a time loop for up to 7 steps, on buffers that are apart, that overlap
// and that are the same, and prints a digest of all memory and of its result.
#include <stdio.h>

enum { Rows = 9, Width = 20, Plane = Rows * Width };
static float memory[4 * Plane];

typedef long Kernel(int n, int w, int steps, float *a, float *b, float *c);

#define KERNEL(name)                                                           \
  __attribute__((noinline)) long name(int n, int w, int steps, float *a,       \
                                      float *b, float *c)

__attribute__((optnone, noinline)) static void show(const char *name,
                                                    Kernel *kernel) {
  static const int gaps[] = {Plane, 3, 0}, sizes[] = {Rows, 3, 0};
  for (int steps = -1; steps <= 7; steps++) {
    unsigned long hash = 0;
    for (int gap = 0; gap < 3; gap++)
      for (int size = 0; size < 3; size++) {
        for (int i = 0; i < 4 * Plane; i++)
          memory[i] = i * 7 % 23 / 23.0f;
        hash += kernel(sizes[size], Width, steps, memory, memory + gaps[gap],
                       memory + 2 * gaps[gap]);
        for (unsigned i = 0; i < sizeof memory; i++)
          hash = hash * 31 + ((unsigned char *)memory)[i];
      }
    printf("%s %d %lx\n", name, steps, hash);
  }
}

#define SHOW(kernel) show(#kernel, kernel)
