// A matrix product that returns a new std::vector, with size_t counters and !=.
#include "kernel.h"
#include <vector>

#ifndef SIZE
#define SIZE 570
#endif
#ifndef ROUNDS
#define ROUNDS 1
#endif

struct Matrix {
  size_t rows, columns;
  std::vector<double> cells;
  Matrix(size_t r, size_t c) : rows(r), columns(c), cells(r * c) {}
  double &at(size_t r, size_t c) { return cells[r * columns + c]; }
  double at(size_t r, size_t c) const { return cells[r * columns + c]; }
};

KERNEL Matrix operator*(const Matrix &a, const Matrix &b) {
  Matrix product(a.rows, b.columns);
  for (size_t i = 0; i != a.rows; ++i)
    for (size_t j = 0; j != b.columns; ++j)
      for (size_t k = 0; k != a.columns; ++k)
        product.at(i, j) += a.at(i, k) * b.at(k, j);
  return product;
}

int main() {
  size_t n = atRunTime(SIZE);
  Matrix a(n, n), b(n, n);
  fillDoubles(a.cells.data(), n * n, 1);
  fillDoubles(b.cells.data(), n * n, 2);
  for (int round = 0; round < ROUNDS; round++)
    a = a * b;
  printChecksum(a.cells.data(), sizeof(double) * n * n);
}
