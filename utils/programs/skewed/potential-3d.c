// The potential in a box, relaxed in place: a cell waits for a neighbour in each of three directions.
#include <stdio.h>
#include <stdlib.h>

#define N 128

static float phi[N][N][N], charge[N][N][N];

void relax(int iterations, float h2) {
  for (int it = 0; it < iterations; it++)
    for (int i = 1; i < N - 1; i++)
      for (int j = 1; j < N - 1; j++)
        for (int k = 1; k < N - 1; k++)
          phi[i][j][k] = (phi[i - 1][j][k] + phi[i + 1][j][k] + phi[i][j - 1][k] + phi[i][j + 1][k] +
                          phi[i][j][k - 1] + phi[i][j][k + 1] + h2 * charge[i][j][k]) / 6.0f;
}

int main(int argc, char **argv) {
  for (int i = 0; i < N; i++)
    for (int j = 0; j < N; j++)
      for (int k = 0; k < N; k++) {
        phi[i][j][k] = 1 + (i * 3 + j * 5 + k * 7) % 29;
        charge[i][j][k] = (i + j * k) % 13;
      }
  relax(argc > 1 ? atoi(argv[1]) : 50, 0.01f);
  double sum = 0;
  for (int i = 0; i < N; i++)
    for (int j = 0; j < N; j++)
      for (int k = 0; k < N; k++)
        sum += phi[i][j][k] * (1 + k % 3);
  printf("%a\n", sum);
}
