void add_columns(int n, int *sums, const int *cells) {
  for (int column = 0; column < n; column++)
    for (int row = 0; row < n; row++)
      sums[column] += cells[row * n + column];
}
