// The laws that every lattice must obey. A lattice joins by calling
// checkLatticeLaws() with sample values from a test in its own layer.
#ifndef FIXOPT_TEST_LATTICELAWS_H
#define FIXOPT_TEST_LATTICELAWS_H

#include "fixopt/Solver/Lattices.h"

#include <gtest/gtest.h>
#include <vector>

namespace fixopt {

template <class L>
void checkWideningLaws(const L &Lattice,
                       const std::vector<typename L::Value> &Samples) {
  for (const auto &A : Samples)
    for (const auto &B : Samples) {
      auto Wide = A;
      bool Grew = Lattice.widen(Wide, B);
      ASSERT_TRUE(Lattice.leq(A, Wide) && Lattice.leq(B, Wide))
          << "widening bounds both";
      ASSERT_EQ(Grew, !Lattice.leq(B, A)) << "widening reports growth";
      if (!Lattice.leq(B, A))
        continue;
      auto Narrow = A;
      bool Shrank = Lattice.narrow(Narrow, B);
      ASSERT_TRUE(Lattice.leq(B, Narrow) && Lattice.leq(Narrow, A))
          << "narrowing lies between";
      ASSERT_EQ(Shrank, !Lattice.leq(A, Narrow)) << "narrowing reports change";
    }
}

template <class L>
void checkLatticeLaws(const L &Lattice,
                      std::vector<typename L::Value> Samples) {
  using Value = typename L::Value;
  ASSERT_FALSE(Samples.empty());
  Samples.push_back(Lattice.bottom());
  auto Join = [&](Value A, const Value &B) {
    Lattice.join(A, B);
    return A;
  };
  for (const Value &A : Samples) {
    ASSERT_TRUE(Lattice.leq(A, A)) << "reflexive";
    ASSERT_TRUE(Lattice.leq(Lattice.bottom(), A)) << "bottom is least";
    for (const Value &B : Samples) {
      Value Both = A;
      ASSERT_EQ(Lattice.join(Both, B), !Lattice.leq(B, A))
          << "join reports growth";
      ASSERT_TRUE(Lattice.leq(A, Both) && Lattice.leq(B, Both))
          << "upper bound";
      ASSERT_TRUE(equivalent(Lattice, Both, Join(B, A))) << "commutative";
      for (const Value &C : Samples) {
        ASSERT_TRUE(!Lattice.leq(A, B) || !Lattice.leq(B, C) ||
                    Lattice.leq(A, C))
            << "transitive";
        ASSERT_TRUE(!Lattice.leq(A, C) || !Lattice.leq(B, C) ||
                    Lattice.leq(Both, C))
            << "least upper bound";
        ASSERT_TRUE(equivalent(Lattice, Join(Both, C), Join(A, Join(B, C))))
            << "associative";
      }
    }
  }
  if constexpr (HasWidening<L>)
    checkWideningLaws(Lattice, Samples);
}

} // namespace fixopt

#endif
