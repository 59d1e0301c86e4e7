// The output of an asm goto exists at its labels too, and may be moved there.
// output: 14 140 28
#include <stdio.h>

int table[100], calls;

#define SEVEN_THEN_JUMP_IF(out, k)                                             \
  __asm__ goto("movl $7, %0; testl %1, %1; jnz %l2"                            \
               : "=&r"(out)                                                    \
               : "r"(k)                                                        \
               : "cc"                                                          \
               : slow)

__attribute__((noinline)) int invariant(int n, int k) {
  int out, sum = 0;
  SEVEN_THEN_JUMP_IF(out, k);
  return out;
slow:
  for (int i = 0; i < n; i++)
    sum += table[i] + out * k;
  return sum;
}

__attribute__((noinline)) int partly_redundant(int n, int k) {
  int out;
  SEVEN_THEN_JUMP_IF(out, k);
  return out;
slow:
  if (n > 3)
    calls += out * k;
  return out * k;
}

int main(void) {
  int first = partly_redundant(4, 2);
  printf("%d %d %d\n", first, invariant(10, 2), first + calls);
}
