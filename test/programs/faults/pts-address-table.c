// A table of integers holds addresses.
// output: 42
#define _GNU_SOURCE
#include <stdint.h>
#include <stdio.h>
#include <sys/mman.h>
static const uintptr_t bank[] = {0x30000000, 0x30001000};  // as for flash banks
static const int defaults[2] = {5, 5};
__attribute__((noinline)) static const int *config(int which) { return which < 0 ? defaults : (const int *)bank[which]; }
volatile int one = 1;
int main(void) {
  int *p = mmap((void *)0x30000000, 8192, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED_NOREPLACE, -1, 0);
  if (p != (void *)0x30000000) return 2;
  p[1024] = 42;
  printf("%d\n", *config(one));
}
