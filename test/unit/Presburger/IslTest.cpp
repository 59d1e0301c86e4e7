// isl as an independent oracle, on problems that are too open to enumerate. It
// reads them as we print them.
#include "Relations.h"

#include "fixopt/Presburger/Farkas.h"
#include "fixopt/Presburger/Simplex.h"

#include <isl/ctx.h>
#include <isl/map.h>
#include <isl/options.h>
#include <isl/set.h>
#include <isl/space.h>
#include <isl/val.h>

using namespace fixopt;
using namespace fixopt::test;

namespace {

/// isl's functions consume their operands, so each use makes them anew.
class Isl : public testing::Test {
protected:
  Isl() { isl_options_set_on_error(Context, ISL_ON_ERROR_ABORT); }
  ~Isl() override { isl_ctx_free(Context); }

  isl_map *read(const IntegerRelation &Relation) {
    return isl_map_read_from_str(Context, Relation.toString().c_str());
  }
  isl_set *read(const IntegerSet &Set) {
    return isl_set_read_from_str(Context, Set.toString().c_str());
  }

  isl_mat *matrix(ArrayRef<LinearRow> Rows, unsigned Variables) {
    isl_mat *Result = isl_mat_alloc(Context, Rows.size(), Variables + 1);
    for (auto [I, Row] : llvm::enumerate(Rows))
      for (auto [J, Entry] : llvm::enumerate(Row)) {
        std::string Digits;
        llvm::raw_string_ostream(Digits) << Entry;
        Result = isl_mat_set_element_val(
            Result, I, J, isl_val_read_from_str(Context, Digits.c_str()));
      }
    return Result;
  }
  /// Passes the rows on untouched, without our printer.
  isl_basic_set *convert(const LinearSystem &System, unsigned Visible) {
    return isl_basic_set_from_constraint_matrices(
        isl_space_set_alloc(Context, 0, Visible),
        matrix(System.Equalities, System.Variables),
        matrix(System.Inequalities, System.Variables), isl_dim_param,
        isl_dim_set, isl_dim_div, isl_dim_cst);
  }
  isl_set *convert(const LinearSystem &System) {
    return isl_set_from_basic_set(convert(System, System.Variables));
  }

  static bool ask(isl_bool (*Question)(isl_map *, isl_map *), isl_map *A,
                  isl_map *B) {
    bool Answer = Question(A, B) == isl_bool_true;
    isl_map_free(A);
    isl_map_free(B);
    return Answer;
  }
  static bool same(isl_map *A, isl_map *B) {
    return ask(isl_map_is_equal, A, B);
  }
  static bool same(isl_set *A, isl_set *B) {
    return same(isl_map_from_range(A), isl_map_from_range(B));
  }
  static bool isEmpty(isl_set *Set) {
    bool Answer = isl_set_is_empty(Set) == isl_bool_true;
    isl_set_free(Set);
    return Answer;
  }

  isl_ctx *Context = isl_ctx_alloc();
};

IntegerRelation randomRelation(std::mt19937 &Random, RelationSpace Space) {
  return unionOf(Space, randomPieces(Random, Space.variables(), 0));
}

TEST_F(Isl, DecidesTheSame) {
  for (unsigned Seed = 0; Seed < 1500; ++Seed) {
    LinearSystem System = randomOpenSystem(Seed);
    if (Seed % 5 == 0)
      System = shifted(System, hugeOffset(Seed));
    Budget Steps(Plenty);
    ASSERT_EQ(decide(System, Steps), isEmpty(convert(System))
                                         ? Satisfiability::Unsat
                                         : Satisfiability::Sat)
        << Seed;
  }
}

TEST_F(Isl, FindsTheSameLeastPoint) {
  unsigned Compared = 0;
  for (unsigned Seed = 0; Seed < 600; ++Seed) {
    SCOPED_TRACE(Seed);
    LinearSystem System = randomOpenSystem(Seed);
    Budget Steps(Plenty);
    Point Least;
    Optimality Outcome = findLexicographicMinimum(System, Steps, Least);
    ASSERT_NE(Outcome, Optimality::Unknown);
    ASSERT_EQ(Outcome == Optimality::Empty, isEmpty(convert(System)));
    if (Outcome != Optimality::Optimal)
      continue;
    LinearSystem Only{System.Variables, {}, {}};
    for (auto [Column, Value] : llvm::enumerate(Least)) {
      Only.Equalities.emplace_back(System.Variables + 1)[Column] = -1;
      Only.Equalities.back().back() = Value;
    }
    ASSERT_TRUE(same(isl_set_lexmin(convert(System)), convert(Only)));
    ++Compared;
  }
  EXPECT_GT(Compared, 50U);
}

/// The cone over a polyhedron, which has the same forms. isl would round the
/// rows of the polyhedron itself, since it takes the variables for integers.
LinearSystem homogenised(LinearSystem System) {
  for (auto *Part : {&System.Equalities, &System.Inequalities})
    for (LinearRow &Row : *Part)
      Row.emplace_back(0);
  System.Inequalities.emplace_back(++System.Variables + 1).end()[-2] = 1;
  return System;
}

TEST_F(Isl, AllowsTheSameForms) {
  for (unsigned Seed = 0; Seed < 200; ++Seed) {
    LinearSystem Polyhedron = randomOpenSystem(Seed);
    Budget Steps(Plenty);
    if (Polyhedron.Variables > 3 ||
        Simplex(Polyhedron).check(Steps) == Satisfiability::Unsat)
      continue;
    LinearSystem Cone = homogenised(Polyhedron);
    // The first coefficient is that of the cone's constant.
    isl_basic_set *Theirs = isl_basic_set_remove_dims(
        isl_basic_set_flatten(
            isl_basic_set_coefficients(convert(Cone, Cone.Variables))),
        isl_dim_set, 0, 1);
    LinearSystem Forms{Cone.Variables, {}, {}};
    for (auto [Part, Entries] :
         {std::pair(&Forms.Equalities, &isl_basic_set_equalities_matrix),
          {&Forms.Inequalities, &isl_basic_set_inequalities_matrix}}) {
      isl_mat *Rows =
          Entries(Theirs, isl_dim_param, isl_dim_set, isl_dim_div, isl_dim_cst);
      for (int I = 0; I < isl_mat_rows(Rows); ++I) {
        LinearRow &Row = Part->emplace_back();
        for (int J = 0; J < isl_mat_cols(Rows); ++J) {
          isl_val *Entry = isl_mat_get_element_val(Rows, I, J);
          Row.emplace_back(isl_val_get_num_si(Entry));
          isl_val_free(Entry);
        }
      }
      isl_mat_free(Rows);
    }
    isl_basic_set_free(Theirs);
    ASSERT_TRUE(
        same(convert(Forms), convert(*nonNegativeForms(Polyhedron, Steps))))
        << Seed;
  }
}

TEST_F(Isl, ReadsWhatWePrint) {
  for (unsigned Seed = 0; Seed < 200; ++Seed) {
    std::mt19937 Random(Seed);
    LinearSystem Piece = randomPiece(Random, 2, 0);
    if (Seed % 5 == 0)
      Piece = shifted(Piece, hugeOffset(Seed));
    ASSERT_TRUE(same(read(IntegerSet(0, 2, Piece)),
                     isl_set_from_basic_set(convert(Piece, 2))))
        << Seed;
  }
  EXPECT_TRUE(isEmpty(read(IntegerSet(1, 2))));
  EXPECT_TRUE(same(read(IntegerRelation::lexicographicOrder(0, 3)),
                   isl_map_lex_lt(isl_space_set_alloc(Context, 0, 3))));
}

TEST_F(Isl, CombinesRelationsTheSame) {
  for (unsigned Seed = 0; Seed < 80; ++Seed) {
    SCOPED_TRACE(Seed);
    std::mt19937 Random(Seed);
    RelationSpace Space{Seed % 2, 1, 1};
    IntegerRelation A = randomRelation(Random, Space);
    IntegerRelation B = randomRelation(Random, Space);
    Budget Steps(Plenty);
    ASSERT_TRUE(same(read(A.unite(B)), isl_map_union(read(A), read(B))));
    ASSERT_TRUE(
        same(read(A.intersect(B)), isl_map_intersect(read(A), read(B))));
    ASSERT_TRUE(
        same(read(*A.subtract(B, Steps)), isl_map_subtract(read(A), read(B))));
    ASSERT_TRUE(same(read(A.then(B)), isl_map_apply_range(read(A), read(B))));
    ASSERT_TRUE(same(read(A.inverse()), isl_map_reverse(read(A))));
    ASSERT_TRUE(same(read(A.domain()), isl_map_domain(read(A))));
    ASSERT_TRUE(same(read(A.range()), isl_map_range(read(A))));
    ASSERT_TRUE(same(read(A.distances()), isl_map_deltas(read(A))));
    ASSERT_EQ(A.isSubsetOf(B, Steps), ask(isl_map_is_subset, read(A), read(B)));
    ASSERT_EQ(A.range().isEqualTo(B.domain(), Steps),
              same(read(A.range()), read(B.domain())));
  }
}

TEST_F(Isl, FindsTheSameParametricMinimum) {
  // isl refuses outputs without a least one.
  IntegerSet Quadrant(0, 2, build(2, {}, {{1, 0, 0}, {0, 1, 0}}));
  for (unsigned Seed = 0; Seed < 60; ++Seed) {
    std::mt19937 Random(Seed);
    IntegerRelation A({0, 1, 2}, randomPiece(Random, 3, 0));
    A = A.restrictRange(Quadrant);
    Budget Steps(Plenty);
    ASSERT_TRUE(
        same(read(*A.lexicographicMinimum(Steps)), isl_map_lexmin(read(A))))
        << Seed;
  }
}

} // namespace
