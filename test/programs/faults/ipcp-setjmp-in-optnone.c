// In an optnone function a local keeps its last value across longjmp, which is why it is so marked.
// output: big
#include <setjmp.h>
#include <stdio.h>
static jmp_buf back;
__attribute__((noinline)) static void report(int stage) { if (stage > 50) puts("big"); else printf("small %d\n", stage); }
__attribute__((optnone, noinline)) static void run(void) {
  int stage = 1;
  if (setjmp(back)) { report(stage); return; }
  stage = 100;
  longjmp(back, 1);
}
int main(void) { run(); }
