// What clang emits beside plain scalar code: computed goto, asm goto, setjmp,
// atomics, vectors, unions, bit-fields, varargs, musttail and long double.
#include <complex.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>

static volatile int one = 1;

static int interpret(const char *code) {
  static void *const actions[] = {&&add, &&twice, &&stop};
  int value = 1, steps = 0;
  goto *actions[*code++ - '0'];
add:
  value += 3, steps++;
  goto *actions[*code++ - '0'];
twice:
  value *= 2, steps++;
  goto *actions[*code++ - '0'];
stop:
  return value * 100 + steps;
}

static int duff(int count) {
  int total = 0, rounds = (count + 2) / 3;
  switch (count % 3) {
  case 0: do { total += 5;
  case 2:      total ^= 3;
  case 1:      total *= 7;
          } while (--rounds);
  }
  return total;
}

static int assembly(int x) {
  int cell = x, result = 0;
  __asm__ volatile("" : "+m"(cell));
  __asm__("" : "=r"(result) : "0"(cell + 1));
  __asm__ goto("" : "+r"(result) : : : away);
  return result + cell;
away:
  return -result;
}

static jmp_buf place;
static int jumps;
static int again(void) {
  volatile int seen = 0;
  jumps = 0;
  setjmp(place);
  seen += ++jumps;
  if (jumps < 4)
    longjmp(place, 1);
  return seen;
}

static int atomics(void) {
  atomic_int counter = 5;
  int expected = 5;
  atomic_compare_exchange_strong(&counter, &expected, 9);
  atomic_thread_fence(memory_order_seq_cst);
  return atomic_fetch_add(&counter, one) + counter + expected;
}

typedef int Four __attribute__((vector_size(16)));
static int vectors(int x) {
  union { Four all; int lane[4]; long half[2]; } u = {{x, 2, 3, 4}};
  u.all = u.all * u.all + (u.all > 2);
  u.lane[1] = u.lane[3] - x;
  return u.all[1] + (int)(u.half[1] >> 32) + u.all[x];
}

struct Mixed { char tag; unsigned low : 3; int high : 9; float real[2]; long double wide; };
static struct Mixed remix(struct Mixed m) {
  struct Mixed copy;
  memset(&copy, 0x11, sizeof copy);
  memcpy(&copy.real, &m.real[1], 3);
  copy.high = m.high - m.low;
  copy.wide = m.wide / 3;
  return copy;
}

static double total(int count, ...) {
  va_list list;
  va_start(list, count);
  double sum = 0;
  while (count--)
    sum += count % 2 ? va_arg(list, int) : va_arg(list, double);
  va_end(list);
  return sum;
}

static int down(int n, int sum) {
  if (!n)
    return sum;
  __attribute__((musttail)) return down(n - 1, sum + n);
}

int main(void) {
  struct Mixed m = remix((struct Mixed){'m', 5, -77 * one, {1.5f, 0.1f}, 10});
  float complex z = (one + 2.0f * I) * (3.0f - I);
  __int128 big = (__int128)one << 100;
  int lengths[one + 3];
  for (int i = 0; i < one + 3; i++)
    lengths[i] = duff(7 + i);
  printf("%d %d %d %d %d %d\n", interpret("0110102"), lengths[2], assembly(one),
         again(), atomics(), vectors(one));
  printf("%d %d %a %La %g %g %d %ld\n", m.tag, m.high, m.real[0], m.wide, cimag(z),
         total(2, 3, 0.25), down(1000000 * one % 60000, 0), (long)(big / 3 >> 70));
}
