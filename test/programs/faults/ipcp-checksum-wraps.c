// A sum of values that are known not to be negative overflows all the same.
// output: -327 negative
#include <stdio.h>
static int weights[64];
__attribute__((noinline)) static void report(int rounds) {
  int sum = 0;
  for (int i = 0; i < rounds; i++)
    sum += weights[i & 63];
  printf("%d %s\n", sum % 997, sum < 0 ? "negative" : "not negative");
}
volatile int many = 3000;
int main(void) {
  for (int i = 0; i < 64; i++)
    weights[i] = 1000000 + i;
  report(many);
}
