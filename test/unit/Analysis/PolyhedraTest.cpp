// The questions about polynomials, against enumeration in a box.
#include "fixopt/Analysis/Nest/Polyhedra.h"

#include <gtest/gtest.h>
#include <random>
#include <set>

using namespace fixopt;

namespace {

/// The encoding finds the columns of small and large symbols in different ways.
constexpr std::array<unsigned, 3> Symbols{300, 2, 5000};
constexpr int Radius = 3;
using Point = std::array<int64_t, 3>;

int64_t valueAt(const Polynomial &P, const Point &At) {
  int64_t Sum = 0;
  for (auto [Product, Value] : P.terms()) {
    for (unsigned Symbol : Product)
      Value *= At[llvm::find(Symbols, Symbol) - Symbols.begin()];
    Sum += Value;
  }
  return Sum;
}

std::set<Point> solutions(ArrayRef<Polynomial> Rows) {
  std::set<Point> Found;
  for (int X = -Radius; X <= Radius; ++X)
    for (int Y = -Radius; Y <= Radius; ++Y)
      for (int Z = -Radius; Z <= Radius; ++Z)
        if (Point At{X, Y, Z};
            llvm::all_of(Rows, [&](auto &P) { return valueAt(P, At) >= 0; }))
          Found.insert(At);
  return Found;
}

Constraints randomRows(std::mt19937 &Random, unsigned Count) {
  Constraints Rows;
  while (Count--) {
    Polynomial &P = Rows.emplace_back(int(Random() % 7) - 3);
    for (unsigned Symbol : Symbols)
      P = P + Polynomial::symbol(Symbol) * ((int(Random() % 9) - 4) / 2);
  }
  return Rows;
}

Constraints joined(Constraints First, ArrayRef<Polynomial> Second) {
  llvm::append_range(First, Second);
  return First;
}

TEST(Polyhedra, AgreeWithEnumeration) {
  unsigned Fixed = 0;
  for (unsigned Seed = 0; Seed < 400; ++Seed) {
    SCOPED_TRACE(Seed);
    std::mt19937 Random(Seed);
    Constraints Known = randomRows(Random, Seed % 7);
    for (unsigned Symbol : Symbols)
      for (int Side : {1, -1})
        Known.push_back(Polynomial::symbol(Symbol) * Side + Radius);
    std::set<Point> All = solutions(Known);
    ASSERT_EQ(maySatisfy(Known), !All.empty());

    Constraints Wanted = randomRows(Random, 4);
    Wanted.push_back(Known.front() + (int(Seed % 3) - 1));
    for (const Polynomial &P : Wanted) {
      std::set<int64_t> Values;
      for (const Point &At : All)
        Values.insert(valueAt(P, At));
      ASSERT_EQ(implies(Known, P), All.empty() || *Values.begin() >= 0);
      ASSERT_EQ(maySatisfy(Known, P), Values.count(0) != 0);
      ASSERT_EQ(onlyValue(P, Known, {}), Values.size() == 1
                                             ? std::optional(*Values.begin())
                                             : std::nullopt);
      Fixed += Values.size() == 1;
    }

    Constraints Needed = withoutImplied(Wanted, Known);
    std::set<Point> Narrower = solutions(joined(Known, Wanted));
    ASSERT_EQ(solutions(joined(Known, Needed)), Narrower);
    for (size_t Index = 0; Index < Needed.size(); ++Index) {
      Constraints Fewer = Needed;
      Fewer.erase(Fewer.begin() + Index);
      ASSERT_NE(solutions(joined(Known, Fewer)), Narrower);
    }

    Constraints Shadow = *eliminate(Known, Symbols[Seed % 3]);
    ASSERT_EQ(solutions(joined(Known, Shadow)), All);
    for (const Polynomial &P : Shadow)
      ASSERT_EQ(P.degreeIn(Symbols[Seed % 3]), 0U);
  }
  EXPECT_GT(Fixed, 20U);
}

TEST(Polyhedra, AProductIsOneMoreVariable) {
  Polynomial X = Polynomial::symbol(0), Y = Polynomial::symbol(1);
  EXPECT_TRUE(implies({X * Y - X, X - 3}, X * Y - 3));
  EXPECT_FALSE(implies({X * Y - 3}, X * X - 3));
}

TEST(Polyhedra, NumbersAtTheEndsOfAWordDoNotWrap) {
  Polynomial X = Polynomial::symbol(0), Y = Polynomial::symbol(1);
  Constraints Far{X - INT64_MAX, Y - X - INT64_MAX};
  EXPECT_TRUE(maySatisfy(Far));
  EXPECT_TRUE(implies(Far, Y + INT64_MIN));
  EXPECT_FALSE(implies(Far, Polynomial(INT64_MAX) - Y));
  EXPECT_FALSE(eliminate(Far, 0));
  // The negation of this coefficient is no machine integer.
  EXPECT_FALSE(implies({X - 1}, X * INT64_MIN));
  EXPECT_FALSE(maySatisfy({X - 1, X * INT64_MIN + INT64_MAX}));
}

} // namespace
