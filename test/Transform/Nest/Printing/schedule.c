// RUN: %emit-O0 %s | %opt -disable-output -passes='print<fixopt-schedule>' 2> %t.c
// RUN: FileCheck %s < %t.c
// RUN: clang -Wall -Werror -fsyntax-only %t.c
// RUN: %emit -g %s > %t.ll
// RUN: bash %S/Inputs/run-printed.sh %plugin 0 %t %t.ll | FileCheck %s --check-prefix=RAN
// RUN: bash %S/Inputs/run-printed.sh %plugin 1 %t %t.ll | FileCheck %s --check-prefixes=RAN,FORCED

// The printer changes nothing, and mixes with passes.
// RUN: %opt -S %t.ll -passes=verify > %t.before
// RUN: %opt -S %t.ll -passes='print<fixopt-schedule>' 2> /dev/null | diff %t.before -
// RUN: %opt -disable-output %t.ll -passes='fixopt-ssa,print<fixopt-schedule>,fixopt-dce' 2>&1 | FileCheck %s --check-prefix=RAN

// RUN: %opt -disable-output %t.ll -passes='print<fixopt-schedule>' -fixopt-format=json 2>&1 | %python -m json.tool | FileCheck %s --check-prefix=JSON
// RUN: %opt -disable-output %t.ll -passes='print<fixopt-schedule>' -fixopt-format=dot 2>&1 | FileCheck %s --check-prefix=DOT
// JSON: "analysis": "schedule"
// JSON: "function": "multiply"
// JSON: "label": "steps"
// JSON: "label": "code"
// JSON: "int multiply_nest1(
// DOT: digraph
// DOT: int multiply_nest1(

// Forced choices give other code.
// RUN: for seed in 1 2 3; do %opt -disable-output %t.ll -passes='print<fixopt-schedule>' -fixopt-loop-force=$seed 2> %t.$seed.c; clang -Wall -Werror -fsyntax-only %t.$seed.c; done
// RUN: not diff -q %t.1.c %t.2.c

// RUN: not %opt -disable-output %t.ll -passes=fixopt-call-printed 2>&1 | FileCheck %s --check-prefix=NO-FILE
// RUN: not %opt -disable-output %t.ll -passes=fixopt-call-printed -fixopt-printed-file=%t.missing/file.c 2>&1 | FileCheck %s --check-prefix=BAD-FILE
// NO-FILE: error: fixopt-call-printed needs -fixopt-printed-file
// BAD-FILE: error: {{.*}}missing/file.c
#include <stdio.h>
enum { N = 200 };

// CHECK: #pragma STDC FP_CONTRACT OFF
// CHECK: static inline int apart(

// CHECK-LABEL: {{^}}// nest at line {{.*}} of multiply:
// CHECK: interchanged loops 'i', 'j', 'k' to 'i', 'k', 'j'
// CHECK: int multiply_nest1(int n, double *a, double *b, double *c) {
// CHECK: if (!apart(c, 0, 8UL * n * n - 1, a, 0, 8UL * n * n - 1) ||
// CHECK-NEXT: !apart(c, 0, 8UL * n * n - 1, b, 0, 8UL * n * n - 1)) {
// CHECK-NEXT: return 0;
// CHECK: for (long j =
// CHECK-NEXT: c[{{.*}} * n + j] += a[{{.*}}] * b[{{.*}} * n + j];
// CHECK: return 1;
// RAN: multiply_nest1
void multiply(int n, double *a, double *b, double *c) {
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++)
      for (int k = 0; k < n; k++)
        c[i * n + j] += a[i * n + k] * b[k * n + j];
}

// A load follows the test that shows that the original gets to it, and a sum in
// another order must be free to wrap.
// CHECK-LABEL: int columns_nest1({{.*}}*image, int *table, int *sum_out) {
// CHECK-NEXT: int width = image[0];
// CHECK-NEXT: if ({{.*}}width < {{[1-9]}}
// CHECK-NEXT: return 0;
// CHECK: int height = image[1];
// CHECK: unsigned char *pixels = ((void **)image)[1];
// CHECK: sum += (unsigned)table[pixels[
// CHECK: *sum_out =
// RAN: columns_nest1
struct Image {
  int width, height;
  unsigned char *pixels;
};
static int table[256] = {3, 1, 4};
int columns(const struct Image *image) {
  int sum = 0;
  for (int x = 0; x < image->width; x++)
    for (int y = 0; y < image->height; y++)
      sum += table[image->pixels[y * image->width + x]];
  return sum;
}

// A product of three sizes does not fit in 64 bits.
// CHECK-LABEL: int volume_nest1(
// CHECK: (__int128){{[a-z]}} * {{[a-z]}} * {{[a-z]}}
// CHECK: cells[({{.*}} * m + {{.*}}) * p + {{.*}}] *= 0.1f;
// RAN: volume_nest1
void volume(int n, int m, int p, float cells[n][m][p]) {
  for (int k = 0; k < p; k++)
    for (int j = 0; j < m; j++)
      for (int i = 0; i < n; i++)
        cells[i][j][k] *= 0.1f;
}

// Only a value with two uses gets a temporary. A pure function is a parameter,
// and a loop that counts down still does.
// CHECK-LABEL: int shared_nest1(int n, double *a, double *out, double (*weight)(double)) {
// CHECK: for (long i = n - 1L; i >= 0; i--) {
// CHECK-NEXT: double d = a[i] - 2.5;
// CHECK-NEXT: squares = weight(d * d);
// CHECK: if (squares > 1.0) {
// CHECK-NEXT: out[i] = fabs(squares);
// FORCED: shared_nest1
__attribute__((const)) static double weight(double x) { return 1 / x; }
void shared(int n, double *restrict a, double *restrict out) {
  double squares[N * N];
  for (int i = n - 1; i >= 0; i--) {
    double d = a[i] - 2.5;
    squares[i] = weight(d * d);
  }
  for (int i = n - 1; i >= 0; i--) {
    double square = squares[i];
    if (square > 1)
      out[i] = __builtin_fabs(square);
  }
}

// The bytes of one array are written as one type and read as another.
// CHECK-LABEL: int punned_nest1(int n, any_f32 *words, {{.*}}) {
// CHECK: words[i] =
// CHECK: ((any_i32 *)words)[i]
// CHECK: *(any_i32 *)((char *)bytes + (3 * i + 1))
// FORCED: punned_nest1
typedef int Loose __attribute__((aligned(1), may_alias));
void punned(int n, float *restrict words, char *restrict bytes) {
  int bits[N * N];
  for (int i = 0; i < n; i++) {
    words[i] = i * 0.5f;
    bits[i] = ((Loose *)words)[i];
  }
  for (int i = 0; i < n; i++)
    *(Loose *)(bytes + 3 * i + 1) = bits[i];
}

// CHECK-LABEL: {{^}}// nest at line {{.*}} of vectors:
// CHECK: {{^}}// no C spelling: it has a value of the type <4 x float>
// CHECK-NOT: vectors_nest
typedef float Four __attribute__((vector_size(16)));
void vectors(int n, Four *restrict a, Four *restrict b) {
  Four doubled[N * N];
  for (int i = 0; i < n; i++)
    doubled[i] = a[i] + a[i];
  for (int i = 0; i < n; i++)
    b[i] = doubled[i];
}

// CHECK-LABEL: {{^}}// nest at line {{.*}} of show:
// CHECK-NEXT: {{^}}// left as it is: it calls 'printf'
void show(const unsigned char *bytes, int rows, int length) {
  for (int row = 0; row < rows; row++) {
    unsigned hash = 0;
    for (int i = 0; i < length; i++)
      hash = hash * 31 + bytes[row * length + i];
    printf("%x\n", hash);
  }
}

// CHECK-LABEL: {{^}}// nests of small:
// CHECK-NEXT: {{^}}// left as it is: the function is optimised for size
__attribute__((minsize)) void small(int n, double *a) {
  for (int i = 0; i < n; i++)
    a[i] = 0;
}

static double a[N * N], b[N * N], c[N * N];
static float cells[N * N * 4];
static unsigned char pixels[N * N];

int main(void) {
  for (int i = 0; i < N * N; i++)
    a[i] = i % 13 / 3.0, b[i] = i % 7 / 9.0, cells[i] = i, pixels[i] = i % 3;
  multiply(N, a, b, c);
  // These two fail their tests.
  multiply(N, a, b, a);
  printf("%d\n", columns(&(struct Image){0, 5, NULL}));
  static unsigned char large[1100 * 1100] = {[5000] = 1, 2};
  printf("%d\n", columns(&(struct Image){1100, 1099, large}));
  volume(4, N, N, (void *)cells);
  shared(N * N, a, b);
  punned(N * N / 4, cells, (char *)pixels);
  show((void *)a, 4, sizeof a / 4), show((void *)b, 4, sizeof b / 4);
  show((void *)c, 4, sizeof c / 4), show((void *)cells, 4, sizeof cells / 4);
  show(pixels, 4, sizeof pixels / 4);
}
