// fmt (Debian: libfmt-dev): integers, floating point, padding and ranges.
#define FMT_HEADER_ONLY
#include <fmt/format.h>

#include <vector>

int main() {
  std::vector<int> Recent(6);
  size_t Sum = 0;
  for (int I = 0; I < 120000; ++I) {
    Recent[I % 6] = I * 7919;
    std::string Text =
        fmt::format("{:>8} {:#x} {} {:.3f} {:e} [{}] {:*^12}", I, I * 31,
                    I / 7.0, I / 3.0f, I * 1e10, fmt::join(Recent, ", "), "mid");
    for (char C : Text)
      Sum = Sum * 31 + C;
  }
  fmt::print("{}\n", Sum);
}
