// Alias scopes must stay true when the linker inlines an allocation wrapper.
// flags: -flto -fuse-ld=lld
// output: -1 -1 39
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
static unsigned long mix;
// An allocation wrapper that marks every slot as empty (-1).
#define STEP(k) mix = (mix ^ (mix >> k)) * 0x9E3779B97F4A7C15ul + n;
int *new_table(unsigned long n) {
  STEP(3) STEP(5) STEP(7) STEP(9) STEP(11) STEP(13) STEP(15) STEP(17) STEP(19) STEP(21) STEP(23) STEP(25)
  STEP(4) STEP(6) STEP(8) STEP(10) STEP(12) STEP(14) STEP(16) STEP(18) STEP(20) STEP(22) STEP(24) STEP(26)
  int *t = malloc(n * sizeof *t);
  if (t) memset(t, 0xff, n * sizeof *t);
  return t;
}
int log_[64]; int *volatile sink = log_;
volatile int size = 40;
int main(void) {
  int n = size, *out = sink, *t = new_table(n);
  if (!t) return 1;
  int first = t[3];
  for (int i = 0; i < n; i++) { out[i] = t[i]; t[i] = i; }
  printf("%d %d %d\n", first, out[5], t[n - 1]);
  free(t);
}
