// Scalars and elements of unusual types: with padding, of one bit, of 128, and vectors.
// RUN: %emit -g %s | %remarks -passes=fixopt-ssa,fixopt-distribute 2>&1 | FileCheck %s
// RUN: %execute %s --passes=fixopt-ssa,fixopt-distribute,fixopt-interchange,fixopt-cache-values
// RUN: %execute %s --passes=fixopt-ssa,fixopt-loop-nest,fixopt-unroll
// CHECK-COUNT-6: expanded 'sum' into an array
#include <stdio.h>
enum { Rows = 18, Wide = 600 };
typedef int Three __attribute__((ext_vector_type(3)));
typedef double Eight __attribute__((vector_size(64)));

#define COLUMNS(name, Type, combine, lane)                                     \
  Type name##In[Rows][Wide], name##Out[Wide];                                  \
  void name(int n) {                                                           \
    for (int j = 0; j < n; j++) {                                              \
      Type sum = name##Out[j];                                                 \
      for (int i = 0; i < Rows; i++)                                           \
        sum = sum combine name##In[i][j];                                      \
      name##Out[j] = sum combine name##Out[j] combine name##In[0][j];          \
    }                                                                          \
  }                                                                            \
  __attribute__((optnone, noinline)) void name##Show(void) {                   \
    for (int i = 0; i < Rows * Wide; i++)                                      \
      name##In[i / Wide][i % Wide] lane = i % 7;                               \
    name(Wide);                                                                \
    double digest = 0;                                                         \
    for (int j = 0; j < Wide; j++)                                             \
      digest += (double)name##Out[j] lane * (j + 1);                           \
    printf("%a\n", digest);                                                    \
  }

COLUMNS(extended, long double, +, )
COLUMNS(bit, unsigned _BitInt(1), ^, )
COLUMNS(odd, unsigned _BitInt(20), +, )
COLUMNS(wide, unsigned __int128, +, )
COLUMNS(three, Three, +, [2])
COLUMNS(eight, Eight, +, [7])

int main(void) { extendedShow(), bitShow(), oddShow(), wideShow(), threeShow(), eightShow(); }
