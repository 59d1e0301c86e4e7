// Addresses are stored as differences, the first of them from null.
// output: 36
#include <stdint.h>
#include <stdio.h>
static int cells[8];
static uintptr_t deltas[8];
__attribute__((noinline)) static void encode(int n) {
  int *previous = 0;
  for (int i = 0; i < n; i++) {
    int *p = &cells[i * 3 % 8];
    deltas[i] = (uintptr_t)p - (uintptr_t)previous;
    previous = p;
  }
}
__attribute__((noinline)) static void fill(int n) {
  uintptr_t at = 0;
  for (int i = 0; i < n; i++) *(int *)(at += deltas[i]) = i + 1;
}
int main(int argc, char **argv) {
  cells[argc] = 0;
  encode(7 + argc); fill(7 + argc);
  int sum = 0;
  for (int i = 0; i < 7 + argc; i++) if (cells[i] > 0) sum += cells[i];
  printf("%d\n", sum);
}
