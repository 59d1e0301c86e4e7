// Checks on values from a heap table that a helper fills.
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>

__attribute__((noinline)) static void grade(short *marks, int n, unsigned seed) {
  for (int i = 0; i < n; i++)
    marks[i] = (seed = seed * 69069 + 1) % 101;
}

__attribute__((noinline)) static int total(const short *marks, int n, int bonus) {
  int sum = 0;
  for (int i = 0; i < n; i++) {
    assert(marks[i] >= 0 && marks[i] + bonus < 110);
    sum += marks[i] ^ bonus;
  }
  return sum;
}

int main(int argc, char **argv) {
  int n = 4000 + argc;
  short *marks = calloc(n, sizeof *marks);
  grade(marks, n, argc);
  unsigned sum = 0;
  for (int round = 0; round < 60000; round++) {
    marks[round % n] = sum % 50;
    sum += total(marks, n, round & 7);
  }
  printf("%u\n", sum);
}
