// Loops that tempt a software pipeline into mistakes, at every small trip count.
#include <stdio.h>
#include <string.h>

#define NOINLINE __attribute__((noinline))
enum { N = 24 };
static long cells[2 * N];
static double reals[2 * N];

NOINLINE void shifted(long *to, const long *from, int n) {
  for (int i = 0; i < n; i++)
    to[i] = from[i] * 3 + 1;
}
NOINLINE void strided(long *to, const long *from, long toStep, long fromStep, int n) {
  for (int i = 0; i < n; i++, to += toStep, from += fromStep)
    *to = *from * 3 % 1009 + 1;
}
NOINLINE void columns(long *to, const long *from, long step, int n) {
  for (int i = n; i > 0; i--, to += step, from += step)
    *to += *from * 5 % 1013;
}
NOINLINE void gather(long *sum, const long *from, int n) {
  for (int i = n - 1; i >= 0; i--)
    *sum = (*sum + from[i] * from[i]) & 1023;
}
NOINLINE void distances(long *a, int n) {
  for (int i = 0; i < n; i++)
    a[i + 3] = a[i] * a[i + 5] % 1009;
  for (int i = n; i > 0; i--)
    a[i] += a[i + 2] * 7;
}
NOINLINE void halves(long *a, int n) {
  for (int i = 0; i < n; i++)
    memcpy((char *)a + 3 * i + 5, (char *)a + 3 * i + 100, 4), ((char *)a)[3 * i + 103] += i;
}
NOINLINE void alternate(long *restrict a, long *restrict b, int n) {
  for (int i = 0; i < n; i++) {
    long *other = a;
    *a = *b * 5 % 97 + i;
    a = b, b = other;
  }
}
NOINLINE long window(const long *a, int n) {
  long x = 1, y = 2, z = 3, same = 4, twin = 5, sum = 0;
  for (int i = 0; i < n; i++) {
    sum += x * y - z + same * 2 + twin;
    x = y, y = z, same = twin = z = a[i] * a[i] % 101;
  }
  return sum + x * 1000 + y * 100 + z;
}
NOINLINE long search(const long *a, long divisor) {
  long before = -1;
  // The next trip would divide by zero.
  do
    before = *a++ / divisor + before / 2;
  while (--divisor);
  return before;
}
NOINLINE int chase(const long *next, int steps) {
  int at = 0, previous = -1;
  while (previous = at, (at = (next[at] & 255) % N) != 5 && steps--)
    ;
  return previous * N + at;
}
NOINLINE double filter(double *restrict out, const double *in, int n) {
  double last = 0, peak = 0;
  for (int i = 0; i < n; i++) {
    last = out[i] = (in[i] * 0.25 + in[i + 1] * 0.5 + in[i + 2] * 0.25) / 3;
    peak = last > peak ? last : peak;
  }
  return last + peak;
}
NOINLINE void histogram(long *counts, const long *keys, int n) {
  for (int i = 0; i < n; i++)
    counts[keys[i] & 3]++;
}
NOINLINE long crowded(const long *a, int n) {
  long b = 1, c = 2, d = 3, e = 4, f = 5, g = 6, h = 7, j = 8, k = 9, l = 10;
  for (int i = 0; i < n; i++) {
    long t = b;
    b = c ^ a[i], c = d, d = e + f, e = f, f = g - h, g = h, h = j ^ k, j = k, k = l, l = t;
    if (a[i] % 3 == 0)
      t = c, c = e, e = t;
  }
  return b + 2 * c + 3 * d + 4 * e + 5 * f + 6 * g + 7 * h + 8 * j + 9 * k + l;
}

int main(void) {
  for (int n = 0; n < N - 6; n++) {
    for (int i = 0; i < 2 * N; i++)
      reals[i] = cells[i] = (i * 37 + n) % 53;
    for (int gap = -2; gap <= 3; gap++)
      shifted(cells + 2 + gap, cells + 2, n);
    printf("%ld %ld %d %a %ld", window(cells, n), search(cells, n + 1), chase(cells, n),
           filter(reals + N, reals, n), crowded(cells, n));
    for (int gap = -6; gap <= 6; gap++)
      for (int step = -2; step <= 2; step++) {
        strided(cells + N + gap, cells + N, step, 1 - step % 2 * 2, n / 3);
        columns(cells + N + gap, cells + N, step, n / 3);
        shifted(cells + N + gap, cells + N, n / 3);
        gather(cells + N + gap, cells + N, n / 3);
      }
    distances(cells, n);
    alternate(cells + 30, cells + 31, n);
    histogram(cells, cells + 1, n);
    halves(cells, n);
    unsigned long hash = 0;
    for (int i = 0; i < 2 * N; i++)
      hash = hash * 31 + cells[i] + (long)reals[i];
    printf(" %lu\n", hash);
  }
}
