#include "fixopt/Presburger/DifferenceSystem.h"

#include <gtest/gtest.h>
#include <random>

using namespace fixopt;
using llvm::DynamicAPInt;

TEST(DifferenceSystem, AgreesWithEnumeration) {
  for (unsigned Seed = 0; Seed < 500; ++Seed) {
    std::mt19937 Random(Seed);
    DifferenceSystem System(3);
    std::vector<std::array<int, 3>> Rows(Random() % 6);
    for (auto &[X, Y, Bound] : Rows) {
      X = Random() % 3, Y = Random() % 3, Bound = int(Random() % 7) - 3;
      System.add(X, Y, DynamicAPInt(Bound));
    }
    std::optional<int> Largest;
    for (int Second = -20; Second <= 20; ++Second)
      for (int Third = -20; Third <= 20; ++Third)
        if (std::array Point{0, Second, Third};
            llvm::all_of(Rows, [&](auto &Row) {
              return Point[Row[0]] - Point[Row[1]] <= Row[2];
            }))
          Largest = Second;
    ASSERT_EQ(System.solve().has_value(), Largest.has_value());
    for (int Bound = -8; Bound <= 8; ++Bound)
      ASSERT_EQ(System.implies(1, 0, DynamicAPInt(Bound)),
                !Largest || *Largest <= Bound)
          << Seed;
  }
}
