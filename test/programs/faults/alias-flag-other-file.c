// The handler is in another file.
// output: done
#include <signal.h>
#include <stdio.h>
#include <sys/time.h>
#include <unistd.h>
extern int ticks; void on_tick(int);
static int a[64], b[64];
__attribute__((noinline)) static void spin(int *p) {
  int seen = 0, last = ticks;
  for (unsigned i = 0; seen < 3; i++) {
    p[i & 63]++;
    if (ticks != last) last = ticks, seen++;
  }
}
int main(int argc, char **argv) {
  signal(SIGALRM, on_tick);
  setitimer(ITIMER_REAL, &(struct itimerval){{0, 5000}, {0, 5000}}, 0);
  spin(argc > 1 ? a : b);
  puts(a[1] + b[1] ? "done" : "none");
}
