#include "fixopt/Analysis/Nest/Dependences.h"

#include "fixopt/Analysis/Nest/Polyhedra.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace fixopt {

int Dependence::directionOf(unsigned Counter) const {
  for (auto [Own, Sign] : Directions)
    if (Own == Counter)
      return Sign;
  return 0;
}

namespace {

/// Two instances that touch the same bytes. The second has counters of its own.
struct Meeting {
  Meeting(const Nest &N, const Nest::Access &A, const Nest::Context &OfA,
          const Nest::Access &B, const Nest::Context &OfB)
      : Fresh(N.Symbols.size()), Inequalities(OfA.Domain) {
    assert(A.Array == B.Array && A.Subscripts.size() == B.Subscripts.size() &&
           "the accesses to an array share one shape");
    auto Renamed = [&](Polynomial P) {
      for (unsigned Counter : OfB.Counters)
        if (P.degreeIn(Counter))
          P = P.substitute(Counter, second(Counter));
      return P;
    };
    for (const Polynomial &C : OfB.Domain)
      Inequalities.push_back(Renamed(C));
    for (auto [First, Second] : zip(A.Subscripts, B.Subscripts))
      Equalities.push_back(Renamed(Second) - First);
    // Elements of one size, a whole number of them apart, meet only where they
    // start together. Any others meet as soon as they share a byte.
    const Polynomial &Gap = Equalities.back();
    if (A.Size != B.Size || any_of(Gap.terms(), [&](const Polynomial::Term &T) {
          return T.second % A.Size;
        })) {
      Inequalities.append({Gap + (B.Size - 1), Polynomial(A.Size - 1) - Gap});
      Equalities.pop_back();
    }
    // Only the simple assumptions help, and the others make questions slow.
    copy_if(N.Assumptions, std::back_inserter(Inequalities),
            [](const Polynomial &P) {
              return std::abs(P.constantTerm()) < (1 << 20) &&
                     all_of(
                         P.terms(),
                         [](const Polynomial::Term &T) {
                           return T.first.size() < 2;
                         });
            });
  }

  Polynomial second(unsigned Counter) const {
    return Polynomial::symbol(Fresh + Counter);
  }
  Polynomial distance(unsigned Counter) const {
    return second(Counter) - Polynomial::symbol(Counter);
  }
  void fix(unsigned Counter, int Sign) {
    (Sign ? Inequalities : Equalities)
        .push_back(Sign ? distance(Counter) * Sign - 1 : distance(Counter));
  }
  void unfix(int Sign) { (Sign ? Inequalities : Equalities).pop_back(); }
  bool isPossible() const {
    return none_of(Equalities,
                   [](const Polynomial &P) {
                     return P.asConstant().value_or(0);
                   }) &&
           maySatisfy(Inequalities, Equalities);
  }

  unsigned Fresh;
  Constraints Inequalities, Equalities;
};

} // namespace

bool mayMeet(const Nest &N, const Nest::Access &A, const Nest::Context &OfA,
             const Nest::Access &B, const Nest::Context &OfB,
             unsigned SharedLoops, bool Earlier) {
  if (A.Array != B.Array)
    return false;
  Meeting Both(N, A, OfA, B, OfB);
  for (unsigned Depth = 0; Depth < SharedLoops + Earlier; ++Depth)
    if (Depth < OfA.Counters.size() && Depth < OfB.Counters.size() &&
        OfA.Counters[Depth] == OfB.Counters[Depth])
      Both.fix(OfA.Counters[Depth], Depth < SharedLoops ? 0 : -1);
  return Both.isPossible();
}

/// Whether two instances of \p Cell touch either the same bytes or none in
/// common. Updates of elements that overlap in part do not commute: the carry
/// out of a byte goes to the next in one element, and is lost in the other.
static bool meetsItselfOnlyWhole(const Nest &N, const Nest::Access &Cell) {
  return all_of(Cell.Offset.terms(), [&](const Polynomial::Term &T) {
    return T.second % Cell.Size == 0 || !N.hasCounter(Polynomial::of(T));
  });
}

bool isReduction(const Nest &N, const Nest::Statement &S) {
  const Nest::Expression &Root = N.Expressions[S.Value];
  auto *Combination = Root.What == Nest::Expression::Operation
                          ? dyn_cast<BinaryOperator>(Root.V)
                          : nullptr;
  if (!Combination || !Root.Type->isIntegerTy() ||
      !Combination->isAssociative() || !Combination->isCommutative() ||
      !meetsItselfOnlyWhole(N, S.Target))
    return false;
  const unsigned *Own = find_if(Root.Operands, [&](unsigned Operand) {
    return N.Expressions[Operand].What == Nest::Expression::Read &&
           N.Expressions[Operand].Cell.isSameCell(S.Target);
  });
  if (Own == Root.Operands.end() ||
      is_contained(make_first_range(S.Conditions), S.Value) ||
      count_if(N.accessesOf(S), [&](const Nest::Access *Cell) {
        return Cell->Array == S.Target.Array;
      }) != 2)
    return false;
  unsigned Uses = 0;
  for (unsigned Index : N.expressionsOf(S))
    Uses += count(N.Expressions[Index].Operands, *Own) +
            count(N.Expressions[Index].Operands, S.Value);
  return Uses == 1 && !is_contained(make_first_range(S.Conditions), *Own);
}

/// Splits by the direction in one loop after another, and drops what is empty.
static void refine(Meeting &Both, Dependence &D, ArrayRef<unsigned> Loops,
                   bool IsCarried, std::vector<Dependence> &Found) {
  if (Loops.empty() && !IsCarried && D.Source >= D.Sink)
    return;
  if (!Both.isPossible())
    return;
  if (Loops.empty())
    return Found.push_back(D);
  for (int Sign : {1, 0, -1}) {
    if (Sign < 0 && !IsCarried)
      continue;
    Both.fix(Loops.front(), Sign);
    D.Directions.emplace_back(Loops.front(), Sign);
    refine(Both, D, Loops.drop_front(), IsCarried || Sign, Found);
    D.Directions.pop_back();
    Both.unfix(Sign);
  }
}

std::vector<Dependence> findDependences(const Nest &N) {
  std::vector<Dependence> Found;
  std::vector<SmallVector<const Nest::Access *, 8>> Accesses;
  Accesses.reserve(N.Statements.size());
  for (const Nest::Statement &S : N.Statements)
    Accesses.push_back(N.accessesOf(S));
  auto Repeats = [](ArrayRef<const Nest::Access *> All, unsigned Position) {
    return any_of(All.take_front(Position).drop_front(Position > 0),
                  [&](const Nest::Access *Other) {
                    return Other->isSameCell(*All[Position]);
                  });
  };
  for (unsigned Source = 0; Source < N.Statements.size(); ++Source)
    for (unsigned Sink = 0; Sink < N.Statements.size(); ++Sink) {
      const Nest::Statement &From = N.Statements[Source],
                            &To = N.Statements[Sink];
      ArrayRef<unsigned> Shared(
          From.Counters.begin(),
          std::mismatch(From.Counters.begin(), From.Counters.end(),
                        To.Counters.begin(), To.Counters.end())
              .first);
      bool IsFree = Source == Sink && isReduction(N, From);
      for (unsigned First = 0; First < Accesses[Source].size(); ++First)
        for (unsigned Second = 0; Second < (First ? 1 : Accesses[Sink].size());
             ++Second) {
          const Nest::Access &A = *Accesses[Source][First],
                             &B = *Accesses[Sink][Second];
          if (A.Array != B.Array || Repeats(Accesses[Source], First) ||
              Repeats(Accesses[Sink], Second))
            continue;
          Meeting Both(N, A, From, B, To);
          Dependence D{First    ? Dependence::Anti
                       : Second ? Dependence::Flow
                                : Dependence::Output,
                       Source,
                       Sink,
                       First,
                       Second,
                       {},
                       IsFree};
          refine(Both, D, Shared, /*IsCarried=*/false, Found);
        }
    }
  return Found;
}

SmallVector<std::optional<int64_t>, 4> distancesOf(const Nest &N,
                                                   const Dependence &D) {
  const Nest::Statement &From = N.Statements[D.Source],
                        &To = N.Statements[D.Sink];
  Meeting Both(N, *N.accessesOf(From)[D.SourceAccess], From,
               *N.accessesOf(To)[D.SinkAccess], To);
  for (auto [Counter, Sign] : D.Directions)
    Both.fix(Counter, Sign);
  SmallVector<std::optional<int64_t>, 4> Distances;
  for (unsigned Counter : make_first_range(D.Directions))
    Distances.push_back(
        onlyValue(Both.distance(Counter), Both.Inequalities, Both.Equalities));
  return Distances;
}

} // namespace fixopt
