// The covariance of a table's columns, held in std::vector.
#include "kernel.h"
#include <vector>

#ifndef SIZE
#define SIZE 550
#endif
#ifndef ROUNDS
#define ROUNDS 1
#endif

KERNEL void covariance(const std::vector<double> &table, size_t samples,
                       size_t features, std::vector<double> &out) {
  std::vector<double> mean(features);
  for (size_t f = 0; f < features; f++) {
    for (size_t s = 0; s < samples; s++)
      mean[f] += table[s * features + f];
    mean[f] /= samples;
  }
  for (size_t f = 0; f < features; f++)
    for (size_t g = 0; g <= f; g++) {
      double sum = 0;
      for (size_t s = 0; s < samples; s++)
        sum += (table[s * features + f] - mean[f]) *
               (table[s * features + g] - mean[g]);
      out[f * features + g] = out[g * features + f] = sum / (samples - 1);
    }
}

int main() {
  size_t features = atRunTime(SIZE), samples = features + 200;
  std::vector<double> table(samples * features), out(features * features);
  fillDoubles(table.data(), table.size(), 1);
  for (int round = 0; round < ROUNDS; round++)
    covariance(table, samples, features, out);
  printChecksum(out.data(), sizeof(double) * out.size());
}
