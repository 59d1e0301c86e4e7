// Vectors that a time loop swaps in its caller's memory.
// RUN: fixopt-c++ -O3 -g -c %s -o /dev/null -Rpass=fixopt-loop-nest -fno-caret-diagnostics 2>&1 \
// RUN:   | FileCheck %s --implicit-check-not="tiled loop 't'"
// RUN: %execute %s --modes=boost,standalone
// RUN: %execute %s --modes=boost,standalone --options=-fixopt-loop-force=5
#include <cstdio>
#include <utility>
#include <vector>

#define KERNEL __attribute__((noinline))

KERNEL void byReference(std::vector<double> &now, int steps) {
  std::vector<double> next = now;
  const size_t size = now.size();
  // CHECK: :[[@LINE+1]]:{{.*}} tiled loop 't'
  for (int t = 0; t < steps; t++) {
    for (size_t i = 1; i + 1 < size; i++)
      next[i] = (now[i - 1] + now[i + 1]) * 0.5;
    std::swap(now, next);
  }
}

struct Rod {
  std::vector<float> now, next;
  KERNEL void run(int size, int steps) {
    // CHECK: :[[@LINE+1]]:{{.*}} tiled loop 't'
    for (int t = 0; t < steps; t++) {
      for (int i = 1; i < size - 1; i++)
        next[i] = now[i - 1] - now[i + 1] * 0.5f;
      now.swap(next);
    }
  }
};

// The two references may be to one pointer.
KERNEL void mayBeOne(double *&now, double *&next, int size, int steps) {
  for (int t = 0; t < steps; t++) {
    for (int i = 1; i < size - 1; i++)
      next[i] = now[i - 1] + now[i + 1];
    std::swap(now, next);
  }
}

// Without steps, nothing may be read through the pointer.
struct Pair {
  double *now, *next;
};
KERNEL void mayBeNull(Pair *pair, int size, int steps) {
  for (int t = 0; t < steps; t++) {
    for (int i = 1; i < size - 1; i++)
      pair->next[i] = pair->now[i - 1] + pair->now[i + 1];
    std::swap(pair->now, pair->next);
  }
}

template <class Cells> static void show(const Cells &cells) {
  double sum = 0;
  for (size_t i = 0; i < cells.size(); i++)
    sum += cells[i] * (i % 7 + 1);
  std::printf("%a\n", sum);
}

int main() {
  static volatile int steps[] = {0, 1, 2, 37}, sizes[] = {0, 5, 600000};
  for (int count : steps)
    for (int size : sizes) {
      std::vector<double> cells(size);
      for (int i = 0; i < size; i++)
        cells[i] = i % 11;
      Rod rod{{cells.begin(), cells.end()}, std::vector<float>(size, 1)};
      byReference(cells, count), rod.run(size, count);
      double *only = cells.data();
      mayBeOne(only, only, size % 9, count), mayBeNull(nullptr, size, 0);
      show(cells), show(rod.now), show(rod.next);
    }
}
