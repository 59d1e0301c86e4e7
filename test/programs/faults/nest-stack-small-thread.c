// Several expanded scalars together must fit the stack of a small thread, however wide the nest is.
// flags: -pthread
// output: 1450661
#include <pthread.h>
#include <stdio.h>
enum { R = 32, C = 8000 };
static double m[R][C], out[C];
volatile int rows = R, columns = C;
static void *moments(void *unused) {
  int r = rows, c = columns;
  for (int j = 0; j < c; j++) {
    double sum = 0, squares = 0, cubes = 0;
    for (int i = 0; i < r; i++) {
      double x = m[i][j];
      sum += x, squares += x * x, cubes += x * x * x;
    }
    out[j] += sum + squares + cubes;
  }
  return unused;
}
int main(void) {
  for (int i = 0; i < R * C; i++) m[i / C][i % C] = i % 3;
  pthread_attr_t small;
  pthread_t thread;
  if (pthread_attr_init(&small) || pthread_attr_setstacksize(&small, 128 << 10) ||
      pthread_create(&thread, &small, moments, 0) || pthread_join(thread, 0))
    return 1;
  double total = 0;
  for (int j = 0; j < C; j++) total += out[j];
  printf("%.0f\n", total);
}
