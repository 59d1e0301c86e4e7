// Something for each of the explorer's views.
#include <stdio.h>
#include <stdlib.h>

struct node {
  int value;
  struct node *next;
};

int collatz(int n) {
  int steps = 0;
  while (n > 1 && steps < 1000) {
    if (n % 2 == 0)
      n = n / 2;
    else
      n = 3 * n + 1;
    steps++;
  }
  return steps;
}

void multiply(int n, float *c, const float *a, const float *b) {
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++) {
      float sum = 0;
      for (int k = 0; k < n; k++)
        sum += a[i * n + k] * b[k * n + j];
      c[i * n + j] = sum;
    }
}

void count(int n, int *bins, const int *keys) {
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++)
      bins[keys[j * n + i]]++;
}

int pair_sum(int x, int y) {
  struct node *second = malloc(sizeof *second);
  if (!second)
    abort();
  struct node first = {x, second};
  second->value = y;
  second->next = NULL;
  int sum = 0;
  for (struct node *at = &first; at; at = at->next)
    sum += at->value;
  free(second);
  return sum;
}

int main(void) { printf("%d\n", pair_sum(collatz(27), 1)); }
