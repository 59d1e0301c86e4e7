// Gauss-Seidel sweeps with the compact nine-point Laplacian, on a grid class around std::vector.
#include <cstdio>
#include <cstdlib>
#include <vector>

class Grid {
public:
  Grid(int rows, int cols) : rows_(rows), cols_(cols), cells_(rows * cols) {}
  int rows() const { return rows_; }
  int cols() const { return cols_; }
  double &operator()(int y, int x) { return cells_[y * cols_ + x]; }
  double operator()(int y, int x) const { return cells_[y * cols_ + x]; }

private:
  int rows_, cols_;
  std::vector<double> cells_;
};

void solve(Grid &u, const Grid &source, int sweeps) {
  for (int sweep = 0; sweep < sweeps; ++sweep)
    for (int y = 1; y < u.rows() - 1; ++y)
      for (int x = 1; x < u.cols() - 1; ++x) {
        double sides = u(y, x - 1) + u(y, x + 1) + u(y - 1, x) + u(y + 1, x);
        double corners = u(y - 1, x - 1) + u(y - 1, x + 1) + u(y + 1, x - 1) + u(y + 1, x + 1);
        u(y, x) = (4 * sides + corners + source(y, x)) / 20;
      }
}

int main(int argc, char **argv) {
  int rows = argc > 1 ? std::atoi(argv[1]) : 700, cols = rows + 100;
  Grid u(rows, cols), source(rows, cols);
  for (int y = 0; y < rows; ++y)
    for (int x = 0; x < cols; ++x) {
      u(y, x) = 1 + (y * 5 + x * 11) % 23;
      source(y, x) = (y * 3 + x * 7) % 19 * 0.01;
    }
  solve(u, source, 120);
  double sum = 0;
  for (int y = 0; y < rows; ++y)
    for (int x = 0; x < cols; ++x)
      sum += u(y, x) * (1 + (x + y) % 3);
  std::printf("%a\n", sum);
}
