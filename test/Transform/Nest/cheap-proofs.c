// The short cuts that keep lifting cheap give the answers of the long way.
// RUN: %emit -g %s | %opt -passes=fixopt-ssa | %opt -passes='print<fixopt-dependences>' -disable-output 2>&1 | FileCheck %s
int table[256];
void report(int);

// Intervals show that the subscript does not wrap, up to the last value that fits.
// CHECK-LABEL: justFits
// CHECK: assumes: {}
void justFits(void) {
  for (int i = 0; i < 128; i++)
    for (int j = 0; 2 * j <= 2 * i + 3; j++)
      table[(unsigned char)(i + j)] = i;
}

// CHECK-LABEL: oneTooMany
// CHECK: no model: {the address of a store is not affine}
void oneTooMany(void) {
  for (int i = 0; i < 128; i++)
    for (int j = 0; 2 * j <= 2 * i + 4; j++)
      table[(unsigned char)(i + j)] = i;
}

// CHECK-LABEL: oneTooFew
// CHECK: no model: {the address of a store is not affine}
void oneTooFew(void) {
  for (int i = 0; i < 100; i++)
    table[(unsigned char)(i - 1)] = i;
}

// Of the conditions on a row that differ by a constant, only the strongest is kept.
// CHECK-LABEL: rows
// CHECK: assumes: {{{(4\*w >= 0, )?}}4*w - 4*n >= 0}
void rows(int n, int w, float *a) {
  for (int y = 0; y < n; y++)
    for (int x = 1; x < n - 1; x++)
      a[y * w + x] = a[y * w + x - 1] + a[y * w + x + 1];
}

// The call is found before any limit is looked at.
// CHECK-LABEL: callsLate
// CHECK: no model: {it calls 'report'}
void callsLate(int n) {
  for (int i = 1; i < n; i *= 2)
    report(i);
}

#define SEVEN(x) x x x x x x x
// CHECK-LABEL: manyStores
// CHECK: no model: {it is too large}
void manyStores(int n) {
  for (int i = 1; i < n; i *= 2) {
    SEVEN(SEVEN(table[i] = i;))
  }
}
