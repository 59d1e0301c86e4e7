// Integers of every width, every floating-point format, and the builtins.
#include <complex.h>
#include <math.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#define NOINLINE __attribute__((noinline))
#define COUNT(array) (sizeof array / sizeof *array)

static volatile int64_t samples[] = {0, 1, -1, 2, 7, -8, 127, -128, 255, 32767,
    -32768, 65521, INT32_MAX, INT32_MIN, UINT32_MAX, 0x123456789abcdef,
    INT64_MAX, INT64_MIN, -0x7654321fedcba98};
static volatile double reals[] = {0.0, -0.0, 1, -1.5, 0.1, 3e9, 1e-310, 1e-40,
                                  -7.5e18, INFINITY, -INFINITY, NAN};
static uint64_t hash;
static void mix(uint64_t value) { hash = (hash ^ value) * 0x100000001b3 + (hash >> 29); }
static void report(const char *name) { printf("%s %016lx\n", name, hash), hash = 0; }

#define INTEGERS(name, bits)                                                   \
  NOINLINE static void name(int64_t a, int64_t b) {                            \
    typedef _BitInt(bits) S;                                                   \
    typedef unsigned _BitInt(bits) U;                                          \
    U x = (U)a * (U)b * (U)a + (U)a, y = (U)b * (U)b - (U)a;                   \
    unsigned n = (uint64_t)b % bits;                                           \
    static volatile U cell;                                                    \
    cell = x;                                                                  \
    U all[] = {cell + y, x - y, x ^ ~y, x << n, x >> n, (S)x >> n,             \
               x << (bits - 3), x >> (bits / 2), (S)x >> (bits - 2),           \
               y ? x / y : 0, y ? x % y : 0, x < y ? x : y,                    \
               (S)y > 0 ? (S)x / (S)y : 0, (S)y > 0 ? (S)x % (S)y : 0,         \
               (S)x <= (S)y, x == y, x > y, (double)(S)x < 9, (float)(x >> bits / 2) > 99}; \
    for (unsigned i = 0; i < COUNT(all); i++)                                  \
      mix(all[i]), mix((S)all[i]), mix(all[i] >> (bits / 2));                  \
    switch (x) { case 0: mix(3); break; case 2: mix(4); break; case (U)-1: mix(5); } \
  }
INTEGERS(bits7, 7) INTEGERS(bits24, 24) INTEGERS(bits32, 32) INTEGERS(bits41, 41)
INTEGERS(bits64, 64) INTEGERS(bits65, 65) INTEGERS(bits128, 128) INTEGERS(bits200, 200)

#define CHECKED(T)                                                             \
  {                                                                            \
    T r, x = a, y = b;                                                         \
    mix(__builtin_add_overflow(x, y, &r)), mix(r);                             \
    mix(__builtin_sub_overflow(x, y, &r)), mix(r);                             \
    mix(__builtin_mul_overflow(x, y, &r)), mix(r);                             \
    mix(__builtin_mul_overflow(a, (uint64_t)b, &r)), mix(r);                   \
    mix(__builtin_elementwise_add_sat(x, y)), mix(__builtin_elementwise_sub_sat(x, y)); \
    mix(__builtin_elementwise_min(x, y)), mix(__builtin_elementwise_max(x, y)); \
  }
NOINLINE static void builtins(int64_t a, int64_t b) {
  CHECKED(int8_t) CHECKED(uint16_t) CHECKED(int32_t) CHECKED(uint32_t)
  CHECKED(int64_t) CHECKED(uint64_t) CHECKED(__int128)
  mix(__builtin_clz(a | 1)), mix(__builtin_ctzll(a | 1ULL << 63));
  mix(__builtin_popcount(a)), mix(__builtin_parityll(a)), mix(__builtin_ffs(a));
  mix(__builtin_bswap16(a)), mix(__builtin_bswap32(a)), mix(__builtin_bswap64(a));
  mix(__builtin_bitreverse8(a)), mix(__builtin_abs((short)a));
  mix(__builtin_rotateleft8(a, b)), mix(__builtin_rotateright32(a, b));
  mix(__builtin_rotateleft64(a, b)), mix(__builtin_rotateleft32(a, 5));
  mix(__builtin_popcountg((unsigned __int128)a * b));
  _Atomic short shared = a;
  short expected = b;
  mix(atomic_fetch_add(&shared, b)), mix(atomic_fetch_xor(&shared, a));
  mix(atomic_compare_exchange_strong(&shared, &expected, 9)), mix(expected);
  mix(atomic_exchange(&shared, 1)), mix(shared);
  __asm__ volatile("" : "+r"(a) : : "memory");
  mix(a);
}

static void mixReal(long double value) {
  char text[64];
  snprintf(text, sizeof text, "%La", isnan(value) ? 42 : value);
  for (char *c = text; *c; c++)
    mix(*c);
}

#define FLOATS(name, T)                                                        \
  NOINLINE static void name(double a, double b) {                              \
    T x = a, y = b;                                                            \
    mixReal(x + y), mixReal(x - y), mixReal(x * y), mixReal(x / y), mixReal(-x); \
    mix(x < y), mix(x >= y), mix(x == y), mix(x != y), mix(isunordered(x, y)); \
    mix(!!isnan(x)), mix(isinf(x)), mix(isnormal(x)), mix(fpclassify(x));      \
    mix(!!signbit(x)), mixReal((float)x), mixReal((double)x);                  \
    if (x > -100 && x < 100)                                                   \
      mix((signed char)x), mix((__int128)x);                                   \
    if (x >= 0 && x < 4e9)                                                     \
      mix((unsigned)x), mix((uint64_t)(x * 4e9));                              \
  }
FLOATS(singles, float) FLOATS(doubles, double) FLOATS(extended, long double)
FLOATS(quadruple, __float128)

NOINLINE static float complex turn(float complex z, double complex w) { return z * z + w / z; }
NOINLINE static long double complex flip(long double complex z) { return conjl(z) + 1; }

NOINLINE static void library(double a, double b) {
  int exponent;
  double whole;
  mixReal(fabs(a)), mixReal(copysignf(a, b)), mixReal(copysignl(a, b));
  mixReal(floor(a)), mixReal(ceilf(a)), mixReal(truncl(a)), mixReal(sqrt(a));
  mixReal(fmod(a, b)), mixReal(pow(a, b)), mixReal(fma(a, b, a)), mixReal(a * b + a);
  mixReal(frexp(a, &exponent)), mix(exponent), mixReal(modf(a, &whole)), mixReal(whole);
  mixReal(ldexp(a, 3)), mixReal(__builtin_powi(a, -3)), mixReal(sinf(a));
  mixReal(fmax(a, b) + 0.0), mix(__builtin_isfpclass(a, 0x96)), mix(__builtin_isfpclass((float)a, 0x249));
  if (fabs(a) < 9 && fabs(b) < 9 && fabs(a) > 0.01) {
    float complex z = turn(a + b * I, 2 - I);
    mixReal(crealf(z)), mixReal(cimagf(z)), mixReal(cimagl(flip(z))), mix(lround(a));
  }
}

#define ALL_PAIRS(function, values)                                            \
  for (unsigned i = 0; i < COUNT(values); i++)                                 \
    for (unsigned j = 0; j < COUNT(values); j++)                               \
      function(values[i], values[j]);                                          \
  report(#function);

int main(void) {
  ALL_PAIRS(bits7, samples) ALL_PAIRS(bits24, samples) ALL_PAIRS(bits32, samples)
  ALL_PAIRS(bits41, samples) ALL_PAIRS(bits64, samples) ALL_PAIRS(bits65, samples)
  ALL_PAIRS(bits128, samples) ALL_PAIRS(bits200, samples) ALL_PAIRS(builtins, samples)
  ALL_PAIRS(singles, reals) ALL_PAIRS(doubles, reals) ALL_PAIRS(extended, reals)
  ALL_PAIRS(quadruple, reals) ALL_PAIRS(library, reals)
  for (unsigned i = 0; i < COUNT(samples); i++)
    mixReal((float)(uint64_t)samples[i]), mixReal((double)(unsigned)samples[i]),
        mixReal((long double)samples[i]), mixReal((_Float16)(signed char)samples[i]);
  report("conversions");
}
