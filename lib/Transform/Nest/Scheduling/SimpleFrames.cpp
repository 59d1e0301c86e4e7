// The frames that can be read off a nest: by a table's subscripts, by
// wavefronts, with windows at rest, and with statements embedded in the loop
// before them.
#include "Frame.h"

#include "Transform/Nest/CounterChange.h"
#include "fixopt/Analysis/Nest/Polyhedra.h"
#include "fixopt/Presburger/Matrix.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace fixopt {

using Statement = Nest::Statement;

static const Statement &deepestOf(const Nest &N) {
  return *max_element(N.Statements, [](const Statement &A, const Statement &B) {
    return A.Counters.size() < B.Counters.size();
  });
}

static StatementSet statementsIn(const Nest &N, unsigned Counter) {
  StatementSet Set = 0;
  for (auto [Index, S] : enumerate(N.Statements))
    if (is_contained(S.Counters, Counter))
      Set |= only(Index);
  return Set;
}

/// The subscripts that move, in elements, without their parameters. None if one
/// is not a sum of small multiples of counters. The last gains \p Shear times
/// the one before.
static SmallVector<Polynomial, 3>
indicesOf(const Nest &N, const Nest::Access &Cell, int Shear) {
  SmallVector<Polynomial, 3> Indices;
  for (const Polynomial &Subscript : Cell.Subscripts) {
    int64_t Unit = &Subscript == &Cell.Subscripts.back() ? Cell.Size : 1;
    Polynomial Index;
    for (const auto &[Symbols, Factor] : Subscript.terms()) {
      if (!N.hasCounter(Polynomial::of({Symbols, 1})))
        continue;
      if (Symbols.size() > 1 || Factor % Unit || std::abs(Factor / Unit) > 4)
        return {};
      Index = Index + Polynomial::of({Symbols, Factor / Unit});
    }
    Indices.push_back(Index);
  }
  if (Indices.size() > 1)
    Indices.back() = Indices.back() + Indices.end()[-2] * Shear;
  erase(Indices, Polynomial());
  return Indices;
}

/// Where most accesses move along a diagonal, lifting takes that for the step
/// from row to row, and reads t[i][j] as t[i][j - i]. The true rows and columns
/// are those that the innermost loop of \p S walks along.
static int shearOf(const Nest &N, const Statement &S, unsigned Array) {
  auto Moved = [&](int Shear) {
    size_t Count = 0;
    for (const Nest::Access *Cell : N.accessesOf(S))
      if (Cell->Array == Array)
        Count += count_if(indicesOf(N, *Cell, Shear), [&](const Polynomial &P) {
          return factorOf(P, S.Counters.back());
        });
    return Count;
  };
  return std::min({0, 1, -1},
                  [&](int A, int B) { return Moved(A) < Moved(B); });
}

static bool isUnimodular(ArrayRef<Polynomial> Rows,
                         ArrayRef<unsigned> Counters) {
  std::vector<LinearRow> Matrix;
  for (Polynomial Rest : Rows) {
    LinearRow &Own = Matrix.emplace_back();
    for (unsigned Counter : Counters) {
      Own.emplace_back(factorOf(Rest, Counter));
      Rest = Rest.coefficientOf(Counter, 0);
    }
    if (!Rest.isZero())
      return false;
  }
  return unimodularInverse(Matrix).has_value();
}

/// Gives the loop at \p Depth around \p Set another row.
static void replaceRow(Frame &Result, StatementSet Set, size_t Depth,
                       const Polynomial &Row, unsigned Name) {
  unsigned Counter = Result.addCounter(Name);
  for (unsigned Member : membersOf(Set)) {
    Frame::Loop &L = Result.Placements[Member].Loops[Depth];
    L = {Counter, Row, L.Depth};
  }
}

/// The counter that \p Row is, or its negation, or else NoNode.
static unsigned nameFor(const Polynomial &Row) {
  return Row.terms().size() == 1 ? Row.terms().front().first.front() : NoNode;
}

/// A split point that counts from the start of its interval, as in
/// table[i][i + k], counts from the start of the table instead. To shift a loop
/// by the counters around it changes no order.
static void rebaseInnerLoop(const Nest &N, const Statement &S, size_t Depth,
                            unsigned Table, int Shear, Frame &Result) {
  unsigned Counter = S.Counters[Depth];
  std::optional<Polynomial> Shortest;
  for (const Nest::Access *Cell : N.accessesOf(S))
    if (Cell->Array == Table)
      for (const Polynomial &Index : indicesOf(N, *Cell, Shear))
        if (factorOf(Index, Counter) == 1 &&
            none_of(drop_begin(S.Counters, Depth + 1),
                    [&](unsigned Inner) { return factorOf(Index, Inner); }) &&
            (!Shortest || Index.terms().size() < Shortest->terms().size()))
          Shortest = Index;
  if (Shortest && Shortest->terms().size() > 1)
    replaceRow(Result, statementsIn(N, Counter), Depth, *Shortest, Counter);
}

std::optional<Frame> findTableFrame(const FrameSearch &Given) {
  const Nest &N = Given.N;
  const Statement &Deepest = deepestOf(N);
  // An accumulator that has stayed a scalar ends up in the table later.
  const Statement *Filler = &Deepest;
  while (Filler != &N.Statements.back() && !N.Arrays[Filler->Target.Array].Base)
    ++Filler;
  if (Filler->Counters.size() < 2)
    return std::nullopt;
  unsigned Table = Filler->Target.Array;
  int Shear = shearOf(N, Deepest, Table);
  SmallVector<Polynomial, 3> Indices = indicesOf(N, Filler->Target, Shear);
  if (Indices.size() < 2 || all_of(Indices, [](const Polynomial &Index) {
        return Index.terms().size() == 1;
      }))
    return std::nullopt;
  ArrayRef<unsigned> Counters = Filler->Counters;
  ArrayRef<unsigned> Outer = Counters.take_until([&](unsigned Counter) {
    return any_of(Indices,
                  [&](auto &Index) { return factorOf(Index, Counter); });
  });
  Counters = Counters.drop_front(Outer.size()).take_front(Indices.size());
  StatementSet Set = statementsIn(N, Counters.front());
  if (!isUnimodular(Indices, Counters) ||
      Set != statementsIn(N, Counters.back()))
    return std::nullopt;

  Frame Result(N);
  SmallVector<Polynomial, 4> Rows(map_range(Outer, Polynomial::symbol));
  for (const Polynomial &Index : Indices) {
    Rows.push_back(Index);
    if (!Given.Rules.allowsRows(Rows, Set)) {
      Rows.back() = Index * -1;
      if (!Given.Rules.allowsRows(Rows, Set))
        return std::nullopt;
    }
    replaceRow(Result, Set, Rows.size() - 1, Rows.back(), nameFor(Index));
  }
  if (Deepest.Counters.size() > Rows.size() &&
      is_contained(Deepest.Counters, Counters.back()))
    rebaseInnerLoop(N, Deepest, Rows.size(), Table, Shear, Result);
  auto Quoted = [&](unsigned Counter) {
    return "'" + Given.Names.ofCounter(Counter) + "'";
  };
  Result.Steps.push_back("reindexed loops " +
                         join(map_range(Counters, Quoted), ", ") +
                         " by the rows and columns of their table");
  return Result;
}

std::optional<Frame> findWavefrontFrame(const FrameSearch &Given) {
  const Nest &N = Given.N;
  ArrayRef<unsigned> Path = deepestOf(N).Counters;
  if (Path.size() < 2)
    return std::nullopt;
  ArrayRef<unsigned> Pair = Path.take_back(2), Outer = Path.drop_back(2);
  StatementSet Set = statementsIn(N, Pair[0]);
  SmallVector<unsigned, 4> Swapped(Outer);
  Swapped.push_back(Pair[1]);
  if (Set != statementsIn(N, Pair[1]) ||
      !Given.Rules.isPermutable(Pair, Set, Outer) ||
      Given.Rules.isParallel(Pair[1], Set, Path.drop_back()) ||
      Given.Rules.isParallel(Pair[0], Set, Swapped))
    return std::nullopt;
  Frame Result(N);
  Polynomial First = Polynomial::symbol(Pair[0]);
  replaceRow(Result, Set, Outer.size(), First + Polynomial::symbol(Pair[1]),
             NoNode);
  replaceRow(Result, Set, Outer.size() + 1, First, Pair[0]);
  for (unsigned Member : membersOf(Set)) {
    MutableArrayRef<Frame::Loop> Loops = Result.Placements[Member].Loops;
    std::swap(Loops[Outer.size()].Depth, Loops[Outer.size() + 1].Depth);
  }
  Result.Steps.push_back("made a wavefront of loops '" +
                         Given.Names.ofCounter(Pair[0]) + "' and '" +
                         Given.Names.ofCounter(Pair[1]) + "'");
  return Result;
}

/// The part of \p P that is in other counters than \p Own.
static Polynomial inOtherCounters(const Nest &N, const Polynomial &P,
                                  unsigned Own) {
  Polynomial Part;
  for (const Polynomial::Term &T : P.terms())
    if (T.first.size() == 1 && T.first[0] != Own &&
        N.Symbols[T.first[0]].IsCounter)
      Part = Part + Polynomial::of(T);
  return Part;
}

/// What to add to a loop's counter so that its bounds stand still, or zero.
static Polynomial slideOf(const Nest &N, const Statement &S, size_t Depth) {
  unsigned Counter = S.Counters[Depth];
  for (const Polynomial &Low : S.Domain) {
    if (factorOf(Low, Counter) != 1)
      continue;
    Polynomial Slide = inOtherCounters(N, Low, Counter);
    if (!Slide.isZero() &&
        none_of(drop_begin(S.Counters, Depth),
                [&](unsigned Inner) { return factorOf(Slide, Inner); }) &&
        any_of(S.Domain, [&](const Polynomial &High) {
          return factorOf(High, Counter) == -1 &&
                 (inOtherCounters(N, High, Counter) + Slide).isZero() &&
                 !(Low + High).isZero();
        }))
      return Slide;
  }
  return 0;
}

std::optional<Frame> findWindowFrame(const Nest &N) {
  std::optional<Frame> Result;
  SmallDenseSet<unsigned, 8> Seen;
  for (const Statement &S : N.Statements)
    for (auto [Depth, Counter] : enumerate(S.Counters))
      if (Polynomial Slide = Seen.contains(Counter) ? 0 : slideOf(N, S, Depth);
          !Slide.isZero()) {
        Seen.insert(Counter);
        replaceRow(Result ? *Result : Result.emplace(N),
                   statementsIn(N, Counter), Depth,
                   Polynomial::symbol(Counter) + Slide, Counter);
      }
  return Result;
}

std::optional<Frame> findEmbeddingFrame(const Frame &Base, const Nest &View) {
  std::optional<Frame> Result;
  for (size_t Index = 1; Index < View.Statements.size(); ++Index) {
    const Statement &Inside = View.Statements[Index - 1],
                    &S = View.Statements[Index];
    if (S.Counters.empty() ||
        ArrayRef(Inside.Counters).drop_back(!Inside.Counters.empty()) !=
            ArrayRef(S.Counters) ||
        any_of(View.accessesOf(S), [&](const Nest::Access *Cell) {
          return View.Arrays[Cell->Array].isScalar();
        }))
      continue;
    unsigned Counter = Inside.Counters.back();
    const Polynomial *Limit = find_if(Inside.Domain, [&](const Polynomial &C) {
      return factorOf(C, Counter) < 0;
    });
    // The added iteration is the one after the last, for all that the loop
    // runs.
    if (Limit == Inside.Domain.end() || factorOf(*Limit, Counter) != -1 ||
        !factorOf(*Limit, S.Counters.back()) ||
        any_of(Limit->terms(),
               [](const Polynomial::Term &T) { return T.first.size() > 1; }) ||
        any_of(View.Statements, [&](const Statement &Other) {
          return is_contained(Other.Counters, Counter) &&
                 !is_contained(Other.Domain, *Limit);
        }))
      continue;
    if (!Result)
      Result = Base;
    Result->Embedded |= only(Index);
    Result->Placements[Index].Loops.push_back(
        {Counter, Base.inSource(Limit->coefficientOf(Counter, 0) + 1, Index),
         NoNode});
  }
  return Result;
}

} // namespace fixopt
