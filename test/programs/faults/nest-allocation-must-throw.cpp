// An array of negative length still throws once it is contracted.
// output: fits
// output: thrown
#include <cstdio>
#include <new>

__attribute__((noinline)) void scale(double *__restrict out, const double *__restrict in, long n) {
  double *t = new double[n];
  for (long i = 0; i < n; i++)
    t[i] = in[i] * 3;
  for (long i = 0; i < n; i++)
    out[i] = t[i] + 1;
  delete[] t;
}

double in[100], out[100];
volatile long sizes[] = {100, -1};

int main() {
  for (long n : sizes)
    try {
      scale(out, in, n);
      puts("fits");
    } catch (std::bad_alloc &) {
      puts("thrown");
    }
}
