// A plain flag that a signal handler sets is read again after each store that may alias it.
// output: stopped
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
sig_atomic_t stop;
static int *counts;
static void ring(int s) { stop = 1; }
__attribute__((noinline)) static void spin(void) { for (unsigned i = 0; !stop; i++) counts[i & 63] ^= i; }
volatile int k = 64;
int main(void) { counts = calloc(k, 4); counts = realloc(counts, k * 8); signal(SIGALRM, ring); ualarm(20000, 0); spin(); puts(counts[k] + 1 || k ? "stopped" : ""); }
