// The operations on relations that search. Most stand on subtraction: what lies
// outside a piece with the rows c1, c2, ... breaks c1, or keeps c1 and breaks
// c2, and so on. That holds only if the point fixes all columns, so
// existentials are first turned into divisions.
#include "Existentials.h"
#include "Orders.h"
#include "Table.h"

#include "fixopt/Presburger/Simplex.h"

#include "llvm/ADT/Sequence.h"

using namespace fixopt;
using namespace fixopt::presburger;
using llvm::seq;

using DividedPieces = std::vector<DividedPiece>;

/// Gives \p Piece the divisions of \p Other, and returns the rows of \p Other
/// as inequalities in its columns.
static std::vector<LinearRow> align(DividedPiece &Piece,
                                    const DividedPiece &Other) {
  auto Columns = llvm::to_vector(seq(Other.Visible));
  auto Moved = [&](const LinearRow &Row) {
    return moved(Row, Columns, Piece.Rows.Variables);
  };
  for (const auto &[Numerator, Denominator] : Other.Divisions)
    Columns.push_back(Piece.divide(Moved(Numerator), Denominator));
  std::vector<LinearRow> Rows;
  for (const LinearRow &Row : Other.Rows.Equalities) {
    Rows.push_back(Moved(Row));
    negate(Rows.emplace_back(Moved(Row)));
  }
  for (const LinearRow &Row : Other.Rows.Inequalities)
    Rows.push_back(Moved(Row));
  return Rows;
}

/// Adds the parts of \p Piece that lie outside \p Hole to \p Outside. False if
/// the steps run out.
static bool cutOut(DividedPiece Piece, const DividedPiece &Hole,
                   DividedPieces &Outside, Budget &Steps) {
  DividedPiece Rest = Piece;
  std::vector<LinearRow> Walls = align(Rest, Hole);
  std::vector<LinearRow> &Kept = Rest.Rows.Inequalities;
  size_t Own = Kept.size();
  if (!Steps.spend((Own + Walls.size()) * Rest.Rows.Variables))
    return false;
  llvm::append_range(Kept, Walls);
  Satisfiability Overlap = decide(Rest.Rows, Steps);
  if (Overlap == Satisfiability::Unsat)
    Outside.push_back(std::move(Piece));
  if (Overlap != Satisfiability::Sat)
    return Overlap == Satisfiability::Unsat;

  Kept.resize(Own);
  for (LinearRow &Wall : Walls) {
    if (llvm::is_contained(Kept, Wall))
      continue;
    negate(Kept.emplace_back(Wall));
    --Kept.back().back();
    Satisfiability Beyond = decide(Rest.Rows, Steps);
    if (Beyond == Satisfiability::Unknown ||
        Outside.size() * Kept.size() * Rest.Rows.Variables > MaxTableCells)
      return false;
    if (Beyond == Satisfiability::Sat) {
      Outside.push_back(Rest);
      Kept.back() = std::move(Wall);
    } else {
      Kept.pop_back();
    }
  }
  return true;
}

static std::optional<DividedPieces>
outsideAll(DividedPieces Rest, ArrayRef<DividedPiece> Holes, Budget &Steps) {
  for (const DividedPiece &Hole : Holes)
    for (DividedPiece &Piece : std::exchange(Rest, {}))
      if (!cutOut(std::move(Piece), Hole, Rest, Steps))
        return std::nullopt;
  return Rest;
}

/// No piece of the result is empty.
static std::optional<DividedPieces>
difference(const IntegerRelation &A, const IntegerRelation &B, Budget &Steps) {
  assert(A.space() == B.space() && "the operands have the same space");
  std::optional<DividedPieces> Whole = dividedPieces(A, Steps);
  if (!Whole || Whole->empty())
    return Whole;
  std::optional<DividedPieces> Holes = dividedPieces(B, Steps);
  return Holes ? outsideAll(std::move(*Whole), *Holes, Steps) : std::nullopt;
}

std::optional<IntegerRelation>
IntegerRelation::subtract(const IntegerRelation &Other, Budget &Steps) const {
  std::optional<DividedPieces> Rest = difference(*this, Other, Steps);
  if (!Rest)
    return std::nullopt;
  IntegerRelation Result(Space);
  for (DividedPiece &Piece : *Rest)
    Result.addPiece(std::move(Piece.Rows));
  return Result;
}

std::optional<bool> IntegerRelation::isSubsetOf(const IntegerRelation &Other,
                                                Budget &Steps) const {
  std::optional<DividedPieces> Rest = difference(*this, Other, Steps);
  return Rest ? std::optional(Rest->empty()) : std::nullopt;
}

std::optional<bool> IntegerRelation::isEqualTo(const IntegerRelation &Other,
                                               Budget &Steps) const {
  std::optional<bool> Within = isSubsetOf(Other, Steps);
  return Within == true ? Other.isSubsetOf(*this, Steps) : Within;
}

/// At each depth in turn, drops the outputs that another one, which agrees with
/// them up to there, beats.
static std::optional<IntegerRelation> extremum(const IntegerRelation &All,
                                               bool Least, Budget &Steps) {
  auto [Parameters, Inputs, Outputs] = All.space();
  RelationSpace Pairs{Parameters, Outputs, Outputs};
  std::optional<IntegerRelation> Best = All;
  for (unsigned Depth = 0; Best && Depth < Outputs; ++Depth) {
    IntegerRelation Growth(Pairs, firstGrowingAt(Pairs, Depth));
    Best = Best->subtract(All.then(Least ? Growth : Growth.inverse()), Steps);
  }
  return Best;
}

std::optional<IntegerRelation>
IntegerRelation::lexicographicMinimum(Budget &Steps) const {
  return extremum(*this, true, Steps);
}

std::optional<IntegerRelation>
IntegerRelation::lexicographicMaximum(Budget &Steps) const {
  return extremum(*this, false, Steps);
}

std::optional<IntegerRelation>
IntegerRelation::simplified(Budget &Steps) const {
  std::vector<DividedPieces> Parts;
  for (const LinearSystem &Piece : Pieces) {
    std::optional<DividedPieces> Own = dividedPieces({Space, Piece}, Steps);
    if (!Own)
      return std::nullopt;
    Parts.push_back(std::move(*Own));
  }
  // A piece that goes loses its parts, so of two equal ones the first stays.
  for (DividedPieces &Inner : llvm::reverse(Parts))
    for (const DividedPieces &Outer : Parts) {
      if (&Inner == &Outer || Inner.empty() || Outer.empty())
        continue;
      std::optional<DividedPieces> Rest = outsideAll(Inner, Outer, Steps);
      if (!Rest)
        return std::nullopt;
      if (Rest->empty())
        Inner.clear();
    }

  IntegerRelation Result(Space);
  for (auto [Piece, Own] : llvm::zip_equal(Pieces, Parts)) {
    if (Own.empty())
      continue;
    std::optional<LinearSystem> Lean = withoutRedundantRows(Piece, Steps);
    if (!Lean)
      return std::nullopt;
    Result.addPiece(std::move(*Lean));
  }
  return Result;
}

/// Looks for a solution of any piece that starts with \p Fixed.
static Satisfiability searchPieces(ArrayRef<LinearSystem> Pieces,
                                   ArrayRef<Integer> Fixed, Budget &Steps,
                                   std::vector<Integer> *Model) {
  Satisfiability Result = Satisfiability::Unsat;
  for (LinearSystem Piece : Pieces) {
    for (auto [Column, Value] : llvm::enumerate(Fixed)) {
      LinearRow &Row = Piece.Equalities.emplace_back(Piece.Variables + 1);
      Row[Column] = -1;
      Row.back() = Value;
    }
    Satisfiability Answer = decide(Piece, Steps, Model);
    if (Answer == Satisfiability::Sat)
      return Answer;
    if (Answer == Satisfiability::Unknown)
      Result = Answer;
  }
  return Result;
}

static std::optional<bool> is(Satisfiability Answer, Satisfiability Asked) {
  return Answer == Satisfiability::Unknown ? std::nullopt
                                           : std::optional(Answer == Asked);
}

Satisfiability IntegerRelation::findPoint(Budget &Steps,
                                          std::vector<Integer> &Point) const {
  Satisfiability Answer = searchPieces(Pieces, {}, Steps, &Point);
  if (Answer == Satisfiability::Sat)
    Point.resize(Space.variables());
  return Answer;
}

std::optional<bool> IntegerRelation::contains(ArrayRef<Integer> Point,
                                              Budget &Steps) const {
  assert(Point.size() == Space.variables() && "a value for each variable");
  return is(searchPieces(Pieces, Point, Steps, nullptr), Satisfiability::Sat);
}

std::optional<bool> IntegerRelation::isEmpty(Budget &Steps) const {
  return is(searchPieces(Pieces, {}, Steps, nullptr), Satisfiability::Unsat);
}
