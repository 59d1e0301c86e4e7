// A counted flag that is a member of a global struct.
// output: done
#include <signal.h>
#include <stdio.h>
#include <sys/time.h>
#include <unistd.h>
struct { int mode, count; } clock_;
#define ticks clock_.count
static void on_tick(int s) { if (++ticks > 200) { write(1, "stuck\n", 6); _exit(0); } }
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
