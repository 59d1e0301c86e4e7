// A tagged union holds an int or a float; the int must not travel as a float.
// flags: -mno-sse
// output: -8000000
#include <stdio.h>

struct Value {
  int is_real;
  union {
    int whole;
    float real;
  } as;
};

__attribute__((noinline)) void note(void) { __asm__ volatile(""); }

__attribute__((noinline)) void make(struct Value *out, int is_real, int n) {
  struct Value v;
  v.is_real = is_real;
  if (is_real) {
    note();
    v.as.real = n * 0.5f;
  } else {
    v.as.whole = n;
  }
  *out = v;
}

volatile int zero, amount = -8000000;
int main(void) {
  struct Value v;
  make(&v, zero, amount);
  printf("%d\n", v.as.whole);
}
