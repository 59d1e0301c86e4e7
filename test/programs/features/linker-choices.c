// Functions and data that the linker or the loader chooses, and assembly with results.
#include <stdio.h>

__attribute__((target_clones("avx2", "default"))) static void add(int *to, int n) { *to += n; }

static void set(int *to) { *to = 5; }
static void (*choose(void))(int *) { return set; }
static void chosen(int *) __attribute__((ifunc("choose")));

static int cell = 1;
extern int same_cell __attribute__((alias("cell")));
static void real(int *to) { *to *= 2; }
static void other_name(int *) __attribute__((alias("real")));
extern void absent(int *) __attribute__((weak));

static int through_assembly(int x) {
  int low, high;
  __asm__("" : "=r"(low), "=r"(high) : "0"(x & 3), "1"(x >> 2));
  switch (low) {
  case 1:
    return high;
  case 2:
    return -high;
  }
  return 100;
}

int main(int argc, char **argv) {
  int a = 1, b = 2, c = 3;
  add(&a, argc);
  chosen(&b);
  other_name(&c);
  if (absent)
    absent(&c);
  same_cell += 3;
  printf("%d %d %d %d %d %d\n", a, b, c, cell, through_assembly(argc + 8), through_assembly(argc + 10));
}
