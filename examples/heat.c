// Each cell needs the row above, as far as one step to its right.
void spread(int n, float plate[n][n]) {
  for (int x = 1; x < n - 1; x++)
    for (int y = 1; y < n; y++)
      plate[y][x] = (plate[y - 1][x + 1] + plate[y][x]) / 2;
}
