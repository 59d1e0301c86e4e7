// In boost mode, new loops that stand behind a test of size get a function of their own.
// DEFINE: %{cc} = clang -O3 -fpass-plugin=%plugin -mllvm -fixopt-verify -fverify-intermediate-code
// DEFINE: %{ir} = %{cc} --target=x86_64-linux-gnu -DKERNELS_ONLY -S -emit-llvm -fno-discard-value-names %s -o -
// RUN: %{ir} | FileCheck %s
// RUN: %{ir} -g | FileCheck %s --check-prefix=DEBUG
// RUN: %{ir} -fstack-protector-strong -fsanitize=thread -mavx2 | FileCheck %s --check-prefix=FLAGS

// Where nothing may be outlined.
// RUN: %{ir} -mllvm -fixopt-disable=loop-nest | not grep -F .nest
// RUN: %{ir} -mllvm -debug-counter=fixopt-loop-nest=99 | not grep -F .nest
// RUN: %{ir} -mllvm -fixopt-standalone | FileCheck %s --check-prefix=IN-PLACE
// RUN: %{ir} --target=i686-linux-gnu -msse2 | FileCheck %s --check-prefix=IN-PLACE
// RUN: %emit --target=x86_64-linux-gnu -DKERNELS_ONLY %s > %t.ll
// RUN: %opt -passes=fixopt-ssa,fixopt-loop-nest -S %t.ll | FileCheck %s --check-prefix=IN-PLACE
// IN-PLACE-NOT: fixopt-outlined
// IN-PLACE:     fixopt.optimized

// The pass by its name. A second run finds nothing to do.
// RUN: %opt -passes='fixopt-ssa,fixopt-loop-nest<outline>' -S < %t.ll > %t.once.ll
// RUN: grep -F 'call fastcc void @columns.nest(' %t.once.ll
// RUN: %opt -passes='cgscc(fixopt-loop-nest<outline>)' -pass-remarks=fixopt -disable-output %t.once.ll 2>&1 | count 0

// It inherits the count of a profile, or LLVM would optimise it for size.
// RUN: (sed '/^define.*@columns(/s/{$/!prof !999 {/' %t.ll; echo '!999 = !{!"function_entry_count", i64 7}') \
// RUN:   | %opt -passes='fixopt-ssa,fixopt-loop-nest<outline>' -S | grep 'define.*@columns.nest(.*!prof'

// RUN: clang -O0 %s -o %t.plain && %t.plain > %t.expected
// RUN: for flags in -g '-flto -fuse-ld=lld' '-flto=thin -g -fuse-ld=lld'; do \
// RUN:   fixopt-cc -O3 $flags %s -o %t.ours && %t.ours | diff - %t.expected || exit 1; done

// The test of size comes first, and no test of overlap stays. The function
// keeps what is known of its effects.
// CHECK:       Function Attrs: {{.*}}nounwind memory(argmem: readwrite
// CHECK-LABEL: define {{.*}} @columns(
// CHECK-NOT:   ptrtoint
// CHECK:       call fastcc void @columns.nest(
// CHECK-NOT:   ptrtoint
// CHECK:       Function Attrs: {{.*}}noinline
// CHECK-LABEL: define internal fastcc void @columns.nest(
// CHECK-NOT:   noalias
// CHECK-SAME:  {
// CHECK:       ptrtoint
// CHECK:       fadd <2 x double>
// DEBUG:       define internal {{.*}} @columns.nest({{.*}} !dbg [[SCOPE:![0-9]+]]
// DEBUG:       [[SCOPE]] = distinct !DISubprogram(name: "columns.nest"
// DEBUG:       !DILocation(line: [[@LINE+6]], {{.*}}scope:
// FLAGS:       define internal {{.*}} @columns.nest({{.*}} [[OWN:#[0-9]+]]
// FLAGS:       attributes [[OWN]] = {{.*}}sanitize_thread sspstrong {{.*}}"fixopt-outlined"{{.*}}+avx2
void columns(int n, int m, const double *a, double *sums) {
  for (int j = 0; j < m; j++)
    for (int i = 0; i < n; i++)
      sums[j] += a[i * m + j];
}

// CHECK-LABEL: define internal fastcc void @restricted.nest(
// CHECK-SAME:  ptr noalias {{.*}}%a, ptr noalias {{.*}}%sums) {{.*}}section ".text.own"
#ifdef __ELF__
__attribute__((section(".text.own")))
#endif
void restricted(int n, int m, const double *restrict a, double *restrict sums) {
  for (int j = 0; j < m; j++)
    for (int i = 0; i < n; i++)
      sums[j] += a[i * m + j];
}

// Two parts of one restricted array are not restricted.
// CHECK-LABEL: define internal fastcc void @halves.nest(
// CHECK-NOT:   noalias
// CHECK-SAME:  {
void halves(int n, int m, double *restrict a, int start) {
  double *sums = a + start;
  for (int j = 0; j < m; j++)
    for (int i = 0; i < n; i++)
      sums[j] += a[i * m + j];
}

// CHECK-LABEL: define {{.*}} @total(
// CHECK-NOT:   alloca
// CHECK:       call fastcc {{.*i32.*}} @total.nest(
unsigned total(int n, int m, const unsigned *a) {
  unsigned sum = 0;
  for (int j = 0; j < m; j++)
    for (int i = 0; i < n; i++)
      sum += a[i * m + j];
  return sum;
}

// Sizes in memory are loaded before the call.
// CHECK-LABEL: define {{.*}} @loaded(
// CHECK:       load i32, ptr %shape
// CHECK:       call fastcc void @loaded.nest(
struct Shape {
  int m, n;
};
void loaded(const struct Shape *shape, const double *a, double *sums) {
  for (int j = 0; j < shape->m; j++)
    for (int i = 0; i < shape->n; i++)
      sums[j] += a[i * shape->m + j];
}

// A small function is still inlined, and a small constant size removes the call.
// CHECK-LABEL: define {{.*}} @callers(
// CHECK-NOT:   @columns(
// CHECK:       call fastcc void @columns.nest(
// CHECK-NOT:   call {{.*}}@columns
// CHECK:       {{^}}}
void callers(int n, const double *a, double *sums) {
  columns(n, n, a, sums);
  columns(2, 2, a, sums);
}

// Sizes that become constants by inlining reach the new loops.
// CHECK-LABEL: define {{.*}} @constant_sizes(
// CHECK-LABEL: define internal fastcc void @inlined.nest(
// The test of overlap knows that a has 480,000 bytes.
// CHECK:       icmp ugt i64 %{{.*}}, 479999
static void inlined(const struct Shape *shape, const double *a, double *sums);
void constant_sizes(const double *a, double *sums) {
  inlined(&(struct Shape){300, 200}, a, sums);
}
static void inlined(const struct Shape *shape, const double *a, double *sums) {
  int n = shape->n, m = shape->m;
  for (int j = 0; j < m; j++)
    for (int i = 0; i < n; i++)
      sums[j] += a[i * m + j];
}

// Without a test of size there is no small call.
// CHECK-LABEL: define {{.*}} @fixed(
// CHECK-NOT:   .nest(
// CHECK:       fadd <2 x double>
void fixed(const double (*a)[300], double *sums) {
  for (int j = 0; j < 300; j++)
    for (int i = 0; i < 300; i++)
      sums[j] += a[i][j];
}

#ifdef KERNELS_ONLY
// Loops that may be inlined into a caller with wider vectors stay where they are.
// CHECK-LABEL: define {{.*}} @narrow(
// CHECK-NOT:   .nest(
// CHECK:       fadd <2 x double>
void narrow(int n, int m, const double *a, double *sums) {
  for (int j = 0; j < m; j++)
    for (int i = 0; i < n; i++)
      sums[j] += a[i * m + j];
}
__attribute__((target("avx2"))) void wide(int n, const double *a, double *sums) {
  narrow(n, n, a, sums);
}
#else
int printf(const char *, ...);

int main(void) {
  enum { Most = 300, Cells = Most * Most };
  static double a[Cells + Most];
  static unsigned whole[Cells];
  static volatile int sizes[] = {0, 1, 3, 15, 16, 17, 100, Most};
  for (int x = 0; x < 8; x++)
    for (int y = 0; y < 8; y++) {
      int n = sizes[x], m = sizes[y];
      for (int i = 0; i < Cells; i++)
        a[i] = 1.0 / (whole[i] = i % 97 + 1);
      columns(n, m, a, a + Cells);
      // These two overlap, and so run the outlined copy of the original.
      columns(n, m, a, a + 1);
      halves(n, m, a, 2);
      restricted(n, m, a, a + Cells);
      loaded(&(struct Shape){m, n}, a, a + Cells);
      callers(n, a, a + Cells);
      fixed((const double (*)[300])a, a + Cells);
      printf("%a %a %a %u\n", a[2], a[Cells], a[Cells + m / 2], total(n, m, whole));
    }
}
#endif
