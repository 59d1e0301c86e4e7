// Passes all pairs of some edge values to the functions of operations.py, and
// prints a digest of each of their results.
#include <math.h>
#include <stdio.h>

enum { Values = 20, Pairs = Values * Values, Results = 6 };
typedef unsigned __int128 Wide;
typedef struct {
  _Alignas(Wide) double Value;
} Real;
extern void (*const cases[])(Wide *, Wide *, Real *, Real *, Wide (*)[Results]);

#define BIT(n) ((Wide)1 << (n))
static const Wide Integers[Values] = {
    0,       1,           2,       7,           19,       63,           -1,
    -2,      BIT(7),      200,     BIT(15),     BIT(19),  BIT(31) - 1,  BIT(31),
    BIT(63), BIT(63) - 1, 0x12345, BIT(32) - 1, BIT(127), (Wide)-1 / 13};
static const double Reals[Values] = {
    0,    -0.0,  1,      -1,      0.1,    -0.25,  2.5,   3.5,      126.9,     -128.5,
    1e10, 1e300, 5e-324, -0x1p31, 0x1p31, 0x1p64, 1 / 3., INFINITY, -INFINITY, NAN};

static Wide X[Pairs], Y[Pairs], Out[Pairs][Results];
static Real P[Pairs], Q[Pairs];

int main(void) {
  for (int I = 0; I < Pairs; I++) {
    X[I] = Integers[I / Values], Y[I] = Integers[I % Values];
    P[I].Value = Reals[I / Values], Q[I].Value = Reals[I % Values];
  }
  for (int Case = 0; cases[Case]; Case++) {
    cases[Case](X, Y, P, Q, Out);
    for (int Place = 0; Place < Results; Place++) {
      Wide Hash = 0;
      for (int I = 0; I < Pairs; I++)
        Hash = (Hash ^ Hash >> 61 ^ Out[I][Place]) * 0x9e3779b97f4a7c15;
      printf("%d %d %lx\n", Case, Place, (unsigned long)(Hash ^ Hash >> 64));
      fflush(stdout);
    }
  }
}
