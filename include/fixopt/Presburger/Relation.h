// Sets of integer points, and relations between such points, as unions of
// conjunctions.
//
// A *space* says how many variables there are of each kind: *parameters*, which
// stand for unknown constants; *inputs*, the coordinates of a point of the
// domain; and *outputs*, those of a point of the range. A relation is a union
// of *pieces*, which may overlap. A piece is a LinearSystem with a column for
// each parameter, input and output, in that order. Any further columns are
// *existentials*: a pair of points belongs to the piece if some integer values
// of those satisfy it. A *division* is an existential that is fixed to be
// floor(e / d), by the rows d q <= e <= d q + d - 1. A set is a relation
// without inputs.
//
// The iterations of `for (i = 0; i < n; i += 2)` are the set
//
//     S = [n] -> { [i] : exists (e : i = 2e and 0 <= i < n) }
//
// and R = [n] -> { [i] -> [j] : j = i + 2 } leads from each to the next. Then
// R.image(S) has the even numbers from 2 to n + 1, and S less that image is
// { [0] } where n > 0: the one iteration without a predecessor.
//
// All operations are exact over the integers. Those that only rearrange rows
// cannot fail, and their result has at most one piece for each pair of the
// operands' pieces. Those that search take a Budget, and give no result when it
// runs out. Operands must agree in their spaces.
//
// Sources: Pugh, "The Omega test" (1991), for exact projection; Verdoolaege,
// "isl: an integer set library for the polyhedral model" (2010), for divisions
// and the notation.
#ifndef FIXOPT_PRESBURGER_RELATION_H
#define FIXOPT_PRESBURGER_RELATION_H

#include "fixopt/Presburger/LinearSystem.h"

namespace fixopt {

struct RelationSpace {
  unsigned Parameters = 0, Inputs = 0, Outputs = 0;

  unsigned variables() const { return Parameters + Inputs + Outputs; }
  bool operator==(const RelationSpace &Other) const {
    return Parameters == Other.Parameters && Inputs == Other.Inputs &&
           Outputs == Other.Outputs;
  }
};

/// Gives \p Piece a last column that is floor(Numerator / Denominator), and
/// returns its number. The denominator must be positive.
unsigned addDivision(LinearSystem &Piece, const LinearRow &Numerator,
                     const Integer &Denominator);

class IntegerSet;

class IntegerRelation {
public:
  /// The empty relation.
  explicit IntegerRelation(RelationSpace Space) : Space(Space) {}
  IntegerRelation(RelationSpace Space, LinearSystem Piece);
  static IntegerRelation universe(RelationSpace Space);
  static IntegerRelation identity(unsigned Parameters, unsigned Dimensions);
  /// Leads from each point to all that are lexicographically greater.
  static IntegerRelation lexicographicOrder(unsigned Parameters,
                                            unsigned Dimensions);

  RelationSpace space() const { return Space; }
  /// They are kept in a simpler form than they were given in. Some may be
  /// empty.
  ArrayRef<LinearSystem> pieces() const { return Pieces; }
  void addPiece(LinearSystem Piece);

  IntegerRelation unite(const IntegerRelation &Other) const;
  IntegerRelation intersect(const IntegerRelation &Other) const;
  IntegerRelation inverse() const;
  /// The composition that applies this relation first.
  IntegerRelation then(const IntegerRelation &Next) const;
  IntegerRelation restrictDomain(const IntegerSet &Allowed) const;
  IntegerRelation restrictRange(const IntegerSet &Allowed) const;
  IntegerSet domain() const;
  IntegerSet range() const;
  IntegerSet image(const IntegerSet &Points) const;
  /// Output minus input, of each pair. There must be as many of each.
  IntegerSet distances() const;

  /// The result has no empty piece, and only divisions as existentials.
  std::optional<IntegerRelation> subtract(const IntegerRelation &Other,
                                          Budget &Steps) const;
  /// Keeps, for each value of the parameters and inputs, the lexicographically
  /// least output. Where the outputs have no least, it keeps none.
  std::optional<IntegerRelation> lexicographicMinimum(Budget &Steps) const;
  std::optional<IntegerRelation> lexicographicMaximum(Budget &Steps) const;
  /// The same relation, without empty pieces, pieces that lie within one other,
  /// and rows that follow over the rationals from the rest of their piece.
  std::optional<IntegerRelation> simplified(Budget &Steps) const;

  // A point has a value for each variable of the space. Emptiness, inclusion
  // and equality speak of all values of the parameters.

  Satisfiability findPoint(Budget &Steps, std::vector<Integer> &Point) const;
  std::optional<bool> contains(ArrayRef<Integer> Point, Budget &Steps) const;
  std::optional<bool> isEmpty(Budget &Steps) const;
  std::optional<bool> isSubsetOf(const IntegerRelation &Other,
                                 Budget &Steps) const;
  std::optional<bool> isEqualTo(const IntegerRelation &Other,
                                Budget &Steps) const;

  /// In isl's notation. \p Names is empty, for p0, i0, o0 and so on, or has a
  /// different identifier for each variable of the space.
  std::string toString(ArrayRef<std::string> Names = {}) const;

private:
  RelationSpace Space;
  std::vector<LinearSystem> Pieces;
};

/// Its members mean what those of IntegerRelation do.
class IntegerSet {
public:
  /// The empty set.
  IntegerSet(unsigned Parameters, unsigned Dimensions)
      : Points({Parameters, 0, Dimensions}) {}
  IntegerSet(unsigned Parameters, unsigned Dimensions, LinearSystem Piece)
      : Points({Parameters, 0, Dimensions}, std::move(Piece)) {}
  explicit IntegerSet(IntegerRelation WithoutInputs)
      : Points(std::move(WithoutInputs)) {
    assert(Points.space().Inputs == 0 && "a set has no inputs");
  }
  static IntegerSet universe(unsigned Parameters, unsigned Dimensions) {
    return IntegerSet(IntegerRelation::universe({Parameters, 0, Dimensions}));
  }

  const IntegerRelation &asRelation() const { return Points; }
  RelationSpace space() const { return Points.space(); }
  ArrayRef<LinearSystem> pieces() const { return Points.pieces(); }
  void addPiece(LinearSystem Piece) { Points.addPiece(std::move(Piece)); }

  IntegerSet unite(const IntegerSet &Other) const {
    return IntegerSet(Points.unite(Other.Points));
  }
  IntegerSet intersect(const IntegerSet &Other) const {
    return IntegerSet(Points.intersect(Other.Points));
  }
  std::optional<IntegerSet> subtract(const IntegerSet &Other,
                                     Budget &Steps) const {
    return std::optional<IntegerSet>(Points.subtract(Other.Points, Steps));
  }
  std::optional<IntegerSet> lexicographicMinimum(Budget &Steps) const {
    return std::optional<IntegerSet>(Points.lexicographicMinimum(Steps));
  }
  std::optional<IntegerSet> lexicographicMaximum(Budget &Steps) const {
    return std::optional<IntegerSet>(Points.lexicographicMaximum(Steps));
  }
  std::optional<IntegerSet> simplified(Budget &Steps) const {
    return std::optional<IntegerSet>(Points.simplified(Steps));
  }

  Satisfiability findPoint(Budget &Steps, std::vector<Integer> &Point) const {
    return Points.findPoint(Steps, Point);
  }
  std::optional<bool> contains(ArrayRef<Integer> Point, Budget &Steps) const {
    return Points.contains(Point, Steps);
  }
  std::optional<bool> isEmpty(Budget &Steps) const {
    return Points.isEmpty(Steps);
  }
  std::optional<bool> isSubsetOf(const IntegerSet &Other, Budget &Steps) const {
    return Points.isSubsetOf(Other.Points, Steps);
  }
  std::optional<bool> isEqualTo(const IntegerSet &Other, Budget &Steps) const {
    return Points.isEqualTo(Other.Points, Steps);
  }

  std::string toString(ArrayRef<std::string> Names = {}) const;

private:
  IntegerRelation Points;
};

} // namespace fixopt

#endif
