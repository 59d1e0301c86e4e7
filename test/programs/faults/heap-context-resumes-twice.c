// The context that swapcontext saves is resumed three times.
// output: 1 4 9
#include <stdio.h>
#include <stdlib.h>
#include <ucontext.h>
static ucontext_t saved, helper;
static char helperStack[1 << 16];
static int count;
static void resume(void) { setcontext(&saved); }
__attribute__((noinline)) static void keep(int **record, int *p) { record[count++] = p; }
__attribute__((noinline)) static void attempts(void) {
  int *record[3];
  swapcontext(&saved, &helper);
  int *attempt = malloc(sizeof *attempt);
  *attempt = (count + 1) * (count + 1);
  keep(record, attempt);
  if (count < 3)
    setcontext(&saved);
  printf("%d %d %d\n", *record[0], *record[1], *record[2]);
}
int main(void) {
  getcontext(&helper);
  helper.uc_stack = (stack_t){.ss_sp = helperStack, .ss_size = sizeof helperStack};
  makecontext(&helper, resume, 0);
  attempts();
}
