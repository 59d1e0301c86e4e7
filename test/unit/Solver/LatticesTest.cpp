#include "LatticeLaws.h"

using namespace fixopt;

static std::vector<BitVector> allSubsets(unsigned Size) {
  std::vector<BitVector> Subsets(1 << Size, BitVector(Size));
  for (uint32_t Mask = 0; Mask < Subsets.size(); ++Mask)
    Subsets[Mask].setBitsInMask(&Mask, 1);
  return Subsets;
}

static std::vector<Flat<int>> flatSamples() {
  return {{}, Flat<int>(0), Flat<int>(7), Flat<int>::top()};
}

TEST(LatticeLaws, Boolean) { checkLatticeLaws(BooleanLattice(), {0, 1}); }
TEST(LatticeLaws, MaySet) { checkLatticeLaws(MaySetLattice(3), allSubsets(3)); }
TEST(LatticeLaws, MustSet) {
  checkLatticeLaws(MustSetLattice(3), allSubsets(3));
}
TEST(LatticeLaws, Flat) { checkLatticeLaws(FlatLattice<int>(), flatSamples()); }

TEST(LatticeLaws, Lifted) {
  auto Inner = flatSamples();
  checkLatticeLaws(LiftedLattice<FlatLattice<int>>(),
                   {Inner.begin(), Inner.end()});
}

TEST(LatticeLaws, Product) {
  std::vector<std::pair<Flat<int>, BitVector>> Samples;
  for (Flat<int> Left : flatSamples())
    for (const BitVector &Right : allSubsets(2))
      Samples.emplace_back(Left, Right);
  checkLatticeLaws(ProductLattice(FlatLattice<int>(), MustSetLattice(2)),
                   Samples);
}

TEST(LatticeLaws, Map) {
  std::vector<std::map<char, Flat<int>>> Samples;
  for (Flat<int> X : flatSamples()) {
    Samples.push_back({{'x', X}});
    for (Flat<int> Y : flatSamples())
      Samples.push_back({{'x', X}, {'y', Y}});
  }
  checkLatticeLaws(MapLattice<char, FlatLattice<int>>(), Samples);
}
