// Arguments and results of every shape, frames, and unusual control flow.
#include <alloca.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NOINLINE __attribute__((noinline))
static volatile int one = 1;

struct Pair { long whole; double real; };
struct Floats { float x, y, z; };
struct Odd { char bytes[3]; };
struct Big { long words[40]; };
struct Bits { unsigned low : 3; long middle : 61; unsigned long high : 9; } __attribute__((packed));
struct Aligned { _Alignas(64) int value; };

NOINLINE struct Pair swapPair(struct Pair p) { return (struct Pair){p.real, p.whole}; }
NOINLINE struct Floats rotate(struct Floats f) { return (struct Floats){f.y, f.z, f.x}; }
NOINLINE struct Odd bump(struct Odd o) { return o.bytes[2]++, o; }
NOINLINE struct Big spoil(struct Big b) { return b.words[39] += b.words[0]++, b; }
NOINLINE struct Bits shift(struct Bits b) { return b.middle -= b.high++ + b.low, b; }
NOINLINE int misalignment(struct Aligned a) { return (uintptr_t)&a % 64 + a.value; }

NOINLINE double many(char a, double b, short c, float d, int e, double f, long g,
                     double h, unsigned char i, double j, __int128 k, double l,
                     int m, float n, long double o, double p, _Bool q, double r) {
  return a + 2 * b + 3 * c + 4 * d + 5 * e + 6 * f + 7 * g + 8 * h + 9 * i + 10 * j +
         11 * (k >> 64) + 12 * l + 13 * m + 14 * n + 15 * o + 16 * p + 17 * q + 18 * r;
}

NOINLINE double total(const char *kinds, ...) {
  va_list list, again;
  va_start(list, kinds);
  va_copy(again, list);
  double sum = 0;
  for (; *kinds; kinds++, sum *= 1.5)
    switch (*kinds) {
    case 'i': sum += va_arg(list, int); break;
    case 'd': sum += va_arg(list, double); break;
    case 'L': sum += va_arg(list, long double); break;
    case 'w': sum += va_arg(list, __int128) >> 64; break;
    case 'p': sum += va_arg(list, struct Pair).real; break;
    case 'f': sum += va_arg(list, struct Floats).z; break;
    case 'b': sum += va_arg(list, struct Big).words[39]; break;
    }
  sum += va_arg(again, int);
  va_end(list), va_end(again);
  return sum;
}

NOINLINE long permute(int n, long a, long b, long c, long d, double x, double y) {
  return n ? 3 * permute(n - 1, b, c, a, d, y, x) + a + x : a - b + c * d + y;
}

NOINLINE long growing(int n) {
  long sum = 0, *kept = alloca(8 * n);
  for (int i = 1; i <= n; i++) {
    _Alignas(32) long row[i];
    for (int j = 0; j < i; j++)
      row[j] = many(i, j, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 1, 18);
    kept[i - 1] = row[i / 2] + (uintptr_t)row % 32;
  }
  while (n--)
    sum = sum * 3 + kept[n];
  return sum;
}

NOINLINE int interpret(const char *code) {
  static const int offsets[] = {0, &&twice - &&add, &&stop - &&add};
  int value = 1;
  goto *(&&add + offsets[*code++ - '0']);
add:
  value += 3;
  goto *(&&add + offsets[*code++ - '0']);
twice:
  value *= 2;
  goto *(&&add + offsets[*code++ - '0']);
stop:
  return value;
}

NOINLINE int classify(long key) {
  switch (key) {
  case INT64_MIN: return 1;
  case -3: case -2: return 2;
  case 0: return 3;
  case 1: return 4;
  case 4: case 5: return one;
  case 1000: return 6;
  case 1001 ... 1009: return 7;
  case INT64_MAX: return 8;
  }
  return 9;
}

static jmp_buf escape;
static int budget;
static int impatient(const void *a, const void *b) {
  if (!budget--)
    longjmp(escape, 7);
  return *(const int *)a - *(const int *)b;
}
NOINLINE void sortTwice(int a, double b) {
  int values[] = {5, 3, 9, 1, 7, 2, 8};
  int kept = a * 11;
  budget = 4;
  int outcome = setjmp(escape);
  printf("%d %d %g\n", outcome, kept, b);
  qsort(values, 7, sizeof(int), impatient);
  printf("%d %d\n", values[0], values[6]);
}

extern int absent(void) __attribute__((weak));
int present(void) { return 4; }
int another(void) __attribute__((alias("present")));
static _Thread_local int perThread = 6;
static struct { int (*call)(void); int *inside; const char *text; } table[] = {
    {another, &budget + 1, "text" + 2}};
__attribute__((constructor(200))) static void second(void) { puts("second"); }
__attribute__((constructor(101))) static void first(void) { puts("first"); }
__attribute__((destructor)) static void last(void) { puts("last"); }
static void farewell(void) { puts("farewell"); }

int main(int argc, char **argv) {
  atexit(farewell);
  struct Pair p = swapPair((struct Pair){one, 2.5});
  struct Floats f = rotate((struct Floats){one, 2, 3});
  struct Big b = {{one, [39] = 5}}, c = spoil(b);
  struct Bits bits = shift((struct Bits){5, -77 * one, 511});
  printf("%ld %g %g %g %d %ld %ld\n", p.whole, p.real, f.x, f.z,
         bump((struct Odd){{1, 2, one}}).bytes[2], b.words[0], c.words[39]);
  printf("%ld %d %d\n", (long)bits.middle, (int)bits.high, misalignment((struct Aligned){one}));
  printf("%g\n", many(-one, 2, -3, 4, 5, 6, 7, 8, 200, 10, (__int128)11 << 64, 12, 13, 14, 15, 16, 1, 18));
  printf("%g\n", total("iLdwpfbi", one, 2.0L, 3.0, (__int128)4 << 64, p, f, c, -8));
  printf("%ld %ld %d\n", permute(9 * one, 1, 2, 3, 4, 5, 6), growing(9 * one), interpret("0110102"));
  for (long key = -5; key < 1012; key += key == 7 ? 990 : 1)
    printf("%d", classify(key));
  printf(" %d %d\n", classify(INT64_MIN), classify(INT64_MAX));
  sortTwice(one, 0.5);
  printf("%d %d %s %d %d\n", absent ? absent() : -1, table[one - 1].call(),
         table[one - 1].text, perThread += one, argc + !argv[argc]);
  exit(42);
}
