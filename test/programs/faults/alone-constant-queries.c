// What __builtin_constant_p and __builtin_object_size make dead must go, even
// where the answer first passes through memory or a branch.
// flags: -D_FORTIFY_SOURCE=2
// output: 6 12 abc
#include <stdio.h>
#include <string.h>
#ifdef __OPTIMIZE__
void misuse(void) __attribute__((error("misuse")));
#else
void misuse(void) {}
#endif

static inline __attribute__((always_inline)) int twice(int n) {
  if (!__builtin_constant_p(n))
    return n + n;
  int result;
  __asm__("movl %1, %0" : "=r"(result) : "i"(2 * n));
  return result;
}

volatile int six = 6;
int room;
static inline __attribute__((always_inline)) void need(char *p, int bytes) {
  room = __builtin_object_size(p, 0);
  if (room > 100)
    room = 100;
  for (int i = 0; i < 2; i++)
    if (six == i)
      p[0] = 0;
  if (room != -1 && room < bytes)
    misuse();
}

int main(void) {
  char text[8];
  need(text, 4);
  strcpy(text, "abc");
  printf("%d %d %s\n", twice(3), twice(six), text);
}
