// A virtual call through a member, with one class ever made.
#include <cstdio>
#include <memory>
#include <vector>

struct Filter {
  virtual ~Filter() = default;
  virtual int apply(int Sample) const = 0;
};

struct Clip : Filter {
  int apply(int Sample) const override { return Sample ^ (Sample >> 9); }
};

struct Chain {
  std::unique_ptr<Filter> Stage;
  __attribute__((noinline)) unsigned run(const int *Samples, int Count) const {
    unsigned Total = 0;
    for (int I = 0; I < Count; ++I)
      Total += Stage->apply(Samples[I]);
    return Total;
  }
};

int main(int Argc, char **) {
  std::vector<int> Samples(4000 + Argc);
  for (size_t I = 0; I < Samples.size(); ++I)
    Samples[I] = I * 7919;
  Chain Effects{std::make_unique<Clip>()};
  unsigned Sum = 0;
  for (int Round = 0; Round < 20000; ++Round)
    Samples[Round % 4000] ^= Sum += Effects.run(Samples.data(), Samples.size());
  std::printf("%u\n", Sum);
}
