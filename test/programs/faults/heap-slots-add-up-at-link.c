// A slot that has no end of life is inlined many times into one frame.
// flags: -flto -fuse-ld=lld
// output: 240
#include <pthread.h>
#include <stdio.h>
int work(int);
static volatile int rounds = 3;
#define R(x) x x x x x x x x x x
static void *run(void *unused) {
  int sum = 0;
  R(sum += work(rounds); sum += work(rounds); sum += work(rounds); sum += work(rounds);)
  printf("%d\n", sum);
  return 0;
}
int main(void) {
  pthread_attr_t a; pthread_t t;
  pthread_attr_init(&a); pthread_attr_setstacksize(&a, 64 << 10);
  pthread_create(&t, &a, run, 0); pthread_join(t, 0);
}
