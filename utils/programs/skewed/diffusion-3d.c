// Diffusion in a volume that is larger than the caches. Each step sweeps into a second buffer and back.
#include <stdio.h>
#include <stdlib.h>

void diffuse(int nz, int ny, int nx, int steps, double c, double a[nz][ny][nx], double b[nz][ny][nx]) {
  double keep = 1 - 6 * c;
  for (int t = 0; t < steps; t += 2) {
    for (int z = 1; z < nz - 1; z++)
      for (int y = 1; y < ny - 1; y++)
        for (int x = 1; x < nx - 1; x++)
          b[z][y][x] = keep * a[z][y][x] + c * (a[z][y][x - 1] + a[z][y][x + 1] + a[z][y - 1][x] +
                                                a[z][y + 1][x] + a[z - 1][y][x] + a[z + 1][y][x]);
    for (int z = 1; z < nz - 1; z++)
      for (int y = 1; y < ny - 1; y++)
        for (int x = 1; x < nx - 1; x++)
          a[z][y][x] = keep * b[z][y][x] + c * (b[z][y][x - 1] + b[z][y][x + 1] + b[z][y - 1][x] +
                                                b[z][y + 1][x] + b[z - 1][y][x] + b[z + 1][y][x]);
  }
}

int main(int argc, char **argv) {
  int nz = argc > 1 ? atoi(argv[1]) : 200, ny = nz - 10, nx = nz + 20;
  size_t cells = (size_t)nz * ny * nx;
  double *a = malloc(sizeof(double) * cells), *b = malloc(sizeof(double) * cells), sum = 0;
  for (size_t i = 0; i < cells; i++)
    a[i] = b[i] = 1 + i % 251;
  diffuse(nz, ny, nx, 80, 0.1, (void *)a, (void *)b);
  for (size_t i = 0; i < cells; i++)
    sum += a[i] * (1 + i % 4);
  printf("%a\n", sum);
  free(a);
  free(b);
}
