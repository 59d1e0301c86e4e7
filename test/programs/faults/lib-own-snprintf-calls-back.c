// The program brings its own snprintf, which calls a hook in this file.
// output: 10
#include <stdio.h>
static int written;
void on_character(void) { written++; }
static int a[16], b[16];
__attribute__((noinline)) static void run(int *seen, int n) {
  char text[16];
  for (int i = 0; i < n; i++) { snprintf(text, sizeof text, "%d", i); seen[i] = written; }
}
int main(int argc, char **argv) { run(argc > 1 ? b : a, 9 + argc); printf("%d\n", a[9] + b[9]); }
