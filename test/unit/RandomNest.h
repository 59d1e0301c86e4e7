// Random models of loop nests, small enough to enumerate.
//
// They have imperfect nests and loops in a row, triangular bounds, affine ifs,
// counters that an equality pins, conditions on data, scalars with a scope,
// integer sums, and elements of several sizes that overlap in part. Most
// subscripts are those of a stencil, so that many nests can be reordered.
#ifndef FIXOPT_TEST_RANDOMNEST_H
#define FIXOPT_TEST_RANDOMNEST_H

#include "NestBuilder.h"

#include <random>

namespace fixopt {

/// The same choices for a seed on every platform.
class Dice {
public:
  explicit Dice(unsigned Seed) : Engine(Seed) {}

  /// Both ends are included.
  int between(int Least, int Most) {
    return Least + int(Engine() % unsigned(Most - Least + 1));
  }
  bool chance(int Percent) { return between(1, 100) <= Percent; }
  template <typename Range> auto oneOf(const Range &Choices) {
    return Choices[between(0, int(std::size(Choices)) - 1)];
  }

private:
  std::mt19937 Engine;
};

struct RandomNestOptions {
  /// Without, the two parameters exist but nothing mentions them, so that one
  /// enumeration tells all about the nest.
  bool UsesParameters = true;
  bool HasScalars = true;
  unsigned MaxDepth = 3, MaxStatements = 4;
};

/// Its symbols 0 and 1 are the parameters n and m. Give instancesOf() values of
/// at least 1 for them; with 4, a statement has some dozens of instances.
class RandomNest : public NestBuilder {
public:
  explicit RandomNest(unsigned Seed, RandomNestOptions Options = {})
      : Random(Seed), Options(Options) {
    Parameters = {addParameter("n"), addParameter("m")};
    if (Options.UsesParameters && Random.chance(50))
      N.Assumptions = {Parameters[0] - 1, Parameters[1] - 1};
    for (StringRef Name : {"a", "b", "c"})
      Arrays.push_back(
          {addArray(Name), unsigned(Random.between(1, 3)), Random.chance(15)});
    StatementsLeft = Random.between(1, Options.MaxStatements);
    do
      addLoop();
    while (StatementsLeft && Random.chance(40));
  }

private:
  struct Shape {
    unsigned Array, Rank;
    bool HasMixedSizes;
  };

  Polynomial anyCounter() {
    return Polynomial::symbol(Random.oneOf(here().Counters));
  }
  Polynomial size() {
    return Options.UsesParameters && Random.chance(75)
               ? Random.oneOf(Parameters)
               : Polynomial(Random.between(2, 4));
  }

  /// \p Distance says which counter is the usual one: 1 is the innermost.
  Polynomial subscript(unsigned Distance) {
    ArrayRef<unsigned> Counters = here().Counters;
    Polynomial Value = Distance <= Counters.size()
                           ? Polynomial::symbol(Counters.end()[-int(Distance)])
                           : Polynomial();
    switch (Random.between(0, 29)) {
    case 0:
    case 1:
      Value = anyCounter();
      break;
    case 2:
      Value = Value + anyCounter();
      break;
    case 3:
      Value = size() - Value;
      break;
    case 4:
      Value = Value * Random.between(2, 3);
      break;
    case 5:
      Value = size();
      break;
    case 6:
      if (Options.UsesParameters)
        Value = Value + Parameters[0] * Parameters[1];
      break;
    default:
      break;
    }
    return Random.chance(35) ? Value + Random.between(-2, 2) : Value;
  }

  Access cell() {
    if (!Scalars.empty() && Random.chance(35))
      return N.cellOf(Random.oneOf(Scalars));
    Shape Own = Random.oneOf(Arrays);
    SmallVector<Polynomial, 3> Subscripts;
    for (unsigned Distance = Own.Rank; Distance; --Distance)
      Subscripts.push_back(subscript(Distance));
    if (!Own.HasMixedSizes)
      return element(Own.Array, Subscripts);
    int64_t Stride = 1 << Random.between(1, 3);
    Subscripts.back() = Subscripts.back() * Stride + Random.between(0, 3);
    return bytes(Own.Array, Subscripts, 1 << Random.between(0, 3));
  }

  /// Opens an if or a test.
  void beginCondition() {
    int Kind = Random.between(0, 2);
    if (Kind == 0)
      return beginTest(cell());
    Polynomial Inner = Polynomial::symbol(here().Counters.back());
    Polynomial Other = here().Counters.size() > 1 && Random.chance(70)
                           ? Polynomial::symbol(here().Counters.front())
                           : Polynomial(1);
    if (Kind == 1)
      return beginIf({Inner - Other, Other - Inner});
    Inner = Inner * Random.between(1, 2);
    beginIf(Random.chance(50) ? Inner - Other - 1 : Other - Inner + 2);
  }

  void addStatement(std::optional<Access> Target = std::nullopt) {
    --StatementsLeft;
    bool IsConditional = Random.chance(15);
    if (IsConditional)
      beginCondition();
    if (!Target)
      Target = cell();
    SmallVector<Access, 3> Reads;
    for (int Count = Random.between(0, 3); Count--;)
      Reads.push_back(cell());
    if (Random.chance(25))
      accumulate(*Target, Reads);
    else
      assign(*Target, Reads);
    if (IsConditional)
      end();
  }

  void addLoop() {
    unsigned Depth = here().Counters.size();
    Polynomial First = Random.between(0, 1), Last = size();
    if (Depth && Random.chance(25)) {
      Polynomial &Slanted = Random.chance(50) ? First : Last;
      Slanted = anyCounter();
      Slanted = Slanted + Random.between(-1, 1);
    }
    beginLoop(std::string(1, char('i' + Depth)), First, Last);
    size_t Visible = Scalars.size();
    if (Options.HasScalars && StatementsLeft > 1 && Random.chance(20)) {
      Scalars.push_back(addScalar("s"));
      addStatement(N.cellOf(Scalars.back()));
    }
    do {
      if (Depth + 1 < Options.MaxDepth && Random.chance(Depth ? 35 : 75))
        addLoop();
      else
        addStatement();
    } while (StatementsLeft && Random.chance(55));
    Scalars.resize(Visible);
    end();
  }

  Dice Random;
  RandomNestOptions Options;
  SmallVector<Polynomial, 2> Parameters;
  SmallVector<Shape, 3> Arrays;
  /// Those whose scope is open.
  SmallVector<unsigned, 2> Scalars;
  unsigned StatementsLeft;
};

} // namespace fixopt

#endif
