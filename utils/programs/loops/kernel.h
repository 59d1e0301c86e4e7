// Input data and checksums for the loop kernels, in C and C++.
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define KERNEL __attribute__((noinline))

// Hides a size from the compiler.
static inline int atRunTime(int value) {
  volatile int hidden = value;
  return hidden;
}

// From 0 to 65535.
static inline int noise(size_t index, unsigned seed) {
  unsigned x = ((unsigned)index + seed * 7919u) * 2654435761u;
  return (x ^ x >> 15) * 2246822519u >> 16;
}

// Between -1 and 1, never zero, and inexact so that the order of sums shows.
static inline void fillDoubles(void *cells, size_t count, unsigned seed) {
  for (size_t i = 0; i < count; i++)
    ((double *)cells)[i] = (noise(i, seed) - 32767.5) * 3e-5;
}

static inline void *newDoubles(size_t count, unsigned seed) {
  void *cells = malloc(count * sizeof(double));
  fillDoubles(cells, count, seed);
  return cells;
}

static inline void *newFloats(size_t count, unsigned seed) {
  float *cells = (float *)malloc(count * sizeof(float));
  for (size_t i = 0; i < count; i++)
    cells[i] = (noise(i, seed) + 1) * 1.5e-5f;
  return cells;
}

// From 1 to limit.
static inline void *newInts(size_t count, unsigned seed, int limit) {
  int *cells = (int *)malloc(count * sizeof(int));
  for (size_t i = 0; i < count; i++)
    cells[i] = noise(i, seed) % limit + 1;
  return cells;
}

// Diagonally dominant, so that it needs no pivoting.
static inline void *newDominant(size_t n, unsigned seed) {
  double *cells = (double *)newDoubles(n * n, seed);
  for (size_t i = 0; i < n; i++)
    cells[i * n + i] += n + 1;
  return cells;
}

static inline void printChecksum(const void *cells, size_t bytes) {
  uint64_t sum = 0;
  for (size_t at = 0; at < bytes; at += 4) {
    uint32_t word;
    memcpy(&word, (const char *)cells + at, 4);
    sum = sum * 33 + word;
  }
  printf("%016llx\n", (unsigned long long)sum);
}
