// An allocation wrapper that is not inlined, and a size that comes from callers.
#include <stdio.h>
#include <stdlib.h>

__attribute__((noinline)) static void *allocate(size_t size) {
  void *block = malloc(size);
  if (!block) {
    fputs("out of memory\n", stderr);
    exit(1);
  }
  return block;
}

__attribute__((noinline)) static void split(short *parts, int count, int value) {
  parts[0] = value;
  parts[count - 1] = value >> 5;
}

__attribute__((noinline)) static int mix(int count, int value) {
  short *parts = allocate(count * sizeof *parts);
  split(parts, count, value);
  int result = parts[0] ^ parts[count - 1];
  free(parts);
  return result;
}

int main(int argc, char **argv) {
  unsigned sum = 0;
  for (int i = 0; i < 15000000 + argc; i++)
    sum += mix(2 + i % 7, i);
  printf("%u\n", sum);
}
