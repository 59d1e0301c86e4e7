// A clone has one caller, so LLVM inlines it, with its large buffer, into a recursion.
// output: 3893
#include <stdio.h>
#include <string.h>
long total;
int other(int n);
#define STEP if (total == -__COUNTER__ - 1) printf("%d %d %d\n", n, __COUNTER__, n * 3);
void report(int n, void (*emit)(const char *)) {
  char text[65536];
  STEP STEP STEP STEP STEP STEP STEP STEP STEP STEP STEP STEP STEP STEP STEP STEP
  snprintf(text, sizeof text, "%d\n", n);
  emit(text);
}
static void count(const char *s) { total += strlen(s); }
int descend(int n) { if (!n) return 0; report(n, count); return other(n - 1) + 1; }
int main(void) { other(1000); printf("%ld\n", total); }
