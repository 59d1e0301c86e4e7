#include "fixopt/Presburger/Matrix.h"

#include "Systems.h"

using namespace fixopt;
using namespace fixopt::test;

namespace {

using Matrix = std::vector<LinearRow>;

Matrix identity(unsigned Size) {
  Matrix Result(Size, LinearRow(Size));
  for (unsigned I = 0; I < Size; ++I)
    Result[I][I] = 1;
  return Result;
}

Matrix product(const Matrix &A, const Matrix &B) {
  Matrix Result(A.size(), LinearRow(B[0].size()));
  for (size_t I = 0; I < A.size(); ++I)
    for (size_t K = 0; K < B.size(); ++K)
      for (size_t J = 0; J < B[0].size(); ++J)
        Result[I][J] += A[I][K] * B[K][J];
  return Result;
}

Matrix randomUnimodular(std::mt19937 &Random, unsigned Size, unsigned Skews) {
  Matrix Result = identity(Size);
  while (Size > 1 && Skews--) {
    unsigned From = Random() % Size;
    unsigned To = (From + 1 + Random() % (Size - 1)) % Size;
    int Factor = int(Random() % 7) - 3;
    for (unsigned J = 0; J < Size; ++J)
      Result[To][J] += Result[From][J] * Factor;
    std::swap(Result[From], Result[To]);
  }
  return Result;
}

TEST(Matrix, TheExampleOfTheHeader) {
  Matrix Rows = rows({{2, 4, 4}, {2, 1, 3}, {4, 5, 7}});
  EXPECT_TRUE(hermiteNormalForm(Rows) == rows({{2, 1, 3}, {0, 3, 1}}));
  EXPECT_TRUE(nullSpace(Rows, 3) == rows({{4, 1, -3}}));
  EXPECT_EQ(rank(Rows), 2U);
  EXPECT_FALSE(unimodularInverse(Rows));
}

TEST(Matrix, WithoutRowsOrNotSquare) {
  EXPECT_TRUE(nullSpace({}, 3) == identity(3));
  EXPECT_EQ(rank({}), 0U);
  EXPECT_TRUE(unimodularInverse({})->empty());
  EXPECT_FALSE(unimodularInverse(rows({{1, 0}})));
}

TEST(Matrix, TheNullSpaceHasEveryIntegerSolution) {
  for (unsigned Seed = 0; Seed < 300; ++Seed) {
    SCOPED_TRACE(Seed);
    std::mt19937 Random(Seed);
    Matrix Rows = rows(randomTable(Random, 1 + Seed % 3, 3, 1 + Seed % 4));
    Matrix Basis = nullSpace(Rows, 3);
    ASSERT_EQ(Basis.size() + rank(Rows), 3U);
    LinearSystem Equations{3, Rows, {}};
    for (LinearRow &Row : Equations.Equalities)
      Row.emplace_back(0);
    for (const LinearRow &Vector : Basis)
      ASSERT_TRUE(holds(Equations, Point(Vector.begin(), Vector.end())));
    for (const Point &At : solutionsInBox(Equations)) {
      Matrix Extended = Basis;
      Extended.emplace_back(At.begin(), At.end());
      ASSERT_TRUE(hermiteNormalForm(Extended) == Basis);
    }
  }
}

TEST(Matrix, UnimodularMatricesHaveInversesAndKeepLattices) {
  for (unsigned Seed = 0; Seed < 200; ++Seed) {
    SCOPED_TRACE(Seed);
    std::mt19937 Random(Seed);
    unsigned Size = 1 + Seed % 5;
    // The longer products go beyond machine integers.
    Matrix Change = randomUnimodular(Random, Size, Seed);
    ASSERT_TRUE(product(*unimodularInverse(Change), Change) == identity(Size));
    Matrix Rows = rows(randomTable(Random, Size, 4, 5));
    ASSERT_TRUE(hermiteNormalForm(product(Change, Rows)) ==
                hermiteNormalForm(Rows));
    for (Integer &Entry : Change[Seed / 5 % Size])
      Entry *= Seed % 2 * 2;
    ASSERT_FALSE(unimodularInverse(Change));
  }
}

} // namespace
