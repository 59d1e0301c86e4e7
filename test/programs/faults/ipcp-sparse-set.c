// A sparse set reads elements that it never wrote, and checks what it gets.
// output: 1
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
enum { Size = 64 };
__attribute__((noinline)) static void insert(unsigned *sparse, unsigned *dense, unsigned place, unsigned key) {
  sparse[key] = place % Size, dense[place % Size] = key;
}
__attribute__((noinline)) static int contains(const unsigned *sparse, const unsigned *dense, unsigned key) {
  return sparse[key] < Size && dense[sparse[key]] == key;
}
volatile unsigned size = Size, twenty = 20;
void *volatile dirty;
int main(void) {
  memset(dirty = malloc(size * 40), 0x7f, size * 40);
  __asm__ volatile("" ::: "memory");
  free(dirty);
  unsigned *sparse = malloc(size * 40), *dense = calloc(size, 4);
  insert(sparse, dense, twenty, twenty);
  printf("%d\n", contains(sparse, dense, twenty) + contains(sparse, dense, twenty + 1));
}
