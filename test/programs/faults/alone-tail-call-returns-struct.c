// A call whose result is only passed on needs no stack, also if that result is
// a struct or a complex number in registers.
// output: 5000000 5000000 5000000 5000000 5000000 5000000
#include <stdio.h>

#define NOINLINE __attribute__((noinline))
struct Longs { long a, b; };
struct Ints { int a[4]; };
struct Floats { float a, b, c; };
struct Tagged { int tag; union { double real; void *pointer; }; };
volatile long depth = 5000000;

#define COUNTER(name, Type, member)                                            \
  NOINLINE Type name(long n, Type x) {                                         \
    if (n == 0)                                                                \
      return x;                                                                \
    x member += 1;                                                             \
    return name(n - 1, x);                                                     \
  }
COUNTER(ints, struct Ints, .a[1])
COUNTER(floats, struct Floats, .a)
COUNTER(tagged, struct Tagged, .tag)
COUNTER(narrow, _Complex float, )
COUNTER(wide, _Complex double, )

NOINLINE struct Longs odd(long n, struct Longs x);
NOINLINE struct Longs even(long n, struct Longs x) {
  if (n == 0)
    return x;
  x.a++;
  return odd(n - 1, x);
}
NOINLINE struct Longs odd(long n, struct Longs x) {
  if (n == 0)
    return x;
  x.b++;
  return even(n - 1, x);
}

int main(void) {
  struct Longs both = even(depth, (struct Longs){0});
  printf("%ld %d %.0f %d %.0f %.0f\n", both.a + both.b,
         ints(depth, (struct Ints){0}).a[1],
         floats(depth, (struct Floats){0}).a,
         tagged(depth, (struct Tagged){0}).tag, __real__ narrow(depth, 0),
         __real__ wide(depth, 0));
}
