// __builtin_longjmp runs an allocation again although no loop is in sight.
// output: 1 4 9
#include <stdio.h>
#include <stdlib.h>

static void *retry[5];
__attribute__((noinline)) static void again(void) { __builtin_longjmp(retry, 1); }

__attribute__((noinline)) static void attempts(void) {
  int *volatile record[3];
  volatile int count = 0;
  __builtin_setjmp(retry);
  int *attempt = malloc(sizeof *attempt);
  if (!attempt)
    abort();
  *attempt = (count + 1) * (count + 1);
  record[count] = attempt;
  if (++count < 3)
    again();
  printf("%d %d %d\n", *record[0], *record[1], *record[2]);
  free(record[0]);
  free(record[1]);
  free(record[2]);
}

int main(void) { attempts(); }
