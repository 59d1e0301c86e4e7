#include "TestPlan.h"

#include "Analysis/Nest/ExactArithmetic.h"
#include "llvm/IR/DataLayout.h"

using namespace llvm;

namespace fixopt {

static Nest::Extent extentOf(const Nest::Array &Array) {
  return {Array.Base, Array.Firsts, Array.Lasts};
}

static void noteSymbols(ArrayRef<Polynomial> Polynomials, BitVector &Symbols) {
  for (const Polynomial &P : Polynomials)
    for (const Polynomial::Term &T : P.terms())
      for (unsigned Symbol : T.first)
        Symbols.set(Symbol);
}

/// The parameters whose range must be tested: those that a proof took to be
/// small, and those that go into tests, bounds and addresses. Any other, such
/// as the start of a running hash, counts only modulo its width.
static BitVector rangedParameters(const Nest &N) {
  BitVector Ranged(N.Symbols.size());
  noteSymbols(N.Assumptions, Ranged);
  for (const Nest::Invariant &Fixed : N.Invariants)
    noteSymbols(Fixed.Needs, Ranged);
  for (const Nest::Array &Array : N.Arrays) {
    noteSymbols(Array.Firsts, Ranged);
    noteSymbols(Array.Lasts, Ranged);
  }
  for (const Nest::Statement &S : N.Statements) {
    noteSymbols(S.Domain, Ranged);
    for (const Nest::Access *Cell : N.accessesOf(S))
      noteSymbols(Cell->Offset, Ranged);
  }
  for (auto [Index, S] : enumerate(N.Symbols))
    Ranged[Index] = !S.IsCounter && (Ranged[Index] || S.IsRangeUsed) &&
                    S.V->getType()->getIntegerBitWidth() > Nest::ParameterBits;
  return Ranged;
}

static bool isForProfit(const Nest &N, const Polynomial &P) {
  auto It = N.Purposes.find(P);
  return It != N.Purposes.end() && It->second == Nest::Purpose::Profit;
}

namespace {

class TestPlanner {
public:
  TestPlanner(const Nest &N, bool TestsAssumptions)
      : N(N), IsKnown(N.Symbols.size()), Ranged(N.Symbols.size()) {
    if (TestsAssumptions) {
      Ranged = rangedParameters(N);
      for_each(N.Assumptions, [&](const Polynomial &P) { await(P); });
    }
  }

  std::vector<TestStep> run() {
    for (auto [Index, S] : enumerate(N.Symbols))
      if (auto *I = dyn_cast_or_null<Instruction>(S.V);
          !S.IsCounter && (!I || !is_contained(N.Blocks, I->getParent())))
        addParameter(Index);
    for (auto [Index, Fixed] : enumerate(N.Invariants)) {
      if (Fixed.MayTrap && !Fixed.SameAs) {
        for_each(Fixed.Needs, [&](const Polynomial &P) { await(P); });
        testWhatIsReady();
        for (const auto &[Load, Store] : Fixed.Apart)
          Steps.push_back({TestStep::Apart, 0, {}, {Load, Store}});
        Steps.push_back({TestStep::Branch});
      }
      Steps.push_back({TestStep::Compute, unsigned(Index)});
      for (auto [Symbol, S] : enumerate(N.Symbols))
        if (!S.IsCounter && S.V == Fixed.I)
          addParameter(Symbol);
    }
    testWhatIsReady();
    for (auto [A, B] : concat<const std::pair<unsigned, unsigned>>(
             N.Disjoint, N.DisjointByType))
      Steps.push_back({TestStep::Apart,
                       0,
                       {},
                       {extentOf(N.Arrays[A]), extentOf(N.Arrays[B])}});
    Steps.push_back({TestStep::Branch});
    return std::move(Steps);
  }

private:
  void await(const Polynomial &P) {
    if (is_contained(Seen, P))
      return;
    Seen.push_back(P);
    Waiting.push_back(P);
  }

  void addParameter(unsigned Symbol) {
    IsKnown.set(Symbol);
    Steps.push_back({TestStep::Parameter, Symbol});
    if (Ranged[Symbol])
      Steps.push_back({TestStep::InRange, Symbol});
  }

  /// The tests that turn small nests away go first, and then the cheap ones.
  void testWhatIsReady() {
    enum Round { Profit, Linear, Any };
    for (Round Now : {Profit, Linear, Any}) {
      erase_if(Waiting, [&](const Polynomial &P) {
        if (Now == Profit && !isForProfit(N, P))
          return false;
        for (const Polynomial::Term &T : P.terms())
          if ((Now != Any && T.first.size() > 1) ||
              !all_of(T.first,
                      [&](unsigned Symbol) { return IsKnown[Symbol]; }))
            return false;
        Steps.push_back({TestStep::AtLeastZero, 0, P});
        return true;
      });
      Steps.push_back({TestStep::Branch});
    }
  }

  const Nest &N;
  BitVector IsKnown, Ranged;
  Constraints Seen, Waiting;
  std::vector<TestStep> Steps;
};

} // namespace

/// Replays a plan. Each invariant that may trap must find its prerequisites
/// passed, and the new nest all of its assumptions.
[[maybe_unused]] static bool isInSafeOrder(const Nest &N,
                                           ArrayRef<TestStep> Steps) {
  ArrayRef<TestStep> Decided;
  auto HasPassed = [&](const Polynomial &P) {
    return any_of(Decided, [&](const TestStep &Step) {
      return Step.What == TestStep::AtLeastZero && Step.Number == P;
    });
  };
  auto IsApart = [&](const std::pair<Nest::Extent, Nest::Extent> &Pair) {
    return any_of(Decided, [&](const TestStep &Step) {
      return Step.What == TestStep::Apart && Step.Extents[0] == Pair.first &&
             Step.Extents[1] == Pair.second;
    });
  };
  for (auto [Position, Step] : enumerate(Steps)) {
    if (Step.What == TestStep::Branch)
      Decided = Steps.take_front(Position);
    if (Step.What != TestStep::Compute)
      continue;
    const Nest::Invariant &Fixed = N.Invariants[Step.Index];
    if (Fixed.MayTrap && !Fixed.SameAs &&
        !(Decided.size() + 1 == Position && all_of(Fixed.Needs, HasPassed) &&
          all_of(ArrayRef(N.Assumptions).take_front(Fixed.AssumedBefore),
                 HasPassed) &&
          all_of(Fixed.Apart, IsApart)))
      return false;
  }
  return all_of(N.Assumptions, HasPassed);
}

std::vector<TestStep> planTests(const Nest &N, bool TestsAssumptions) {
  std::vector<TestStep> Steps = TestPlanner(N, TestsAssumptions).run();
  assert((TestsAssumptions ? isInSafeOrder(N, Steps) : N.Invariants.empty()) &&
         "nothing runs before the tests that make it safe");
  return Steps;
}

std::optional<SizeTests> sizeTestsAmong(ArrayRef<TestStep> Steps,
                                        const Nest &N) {
  auto TestsSize = [&](const TestStep &Step) {
    return Step.What == TestStep::AtLeastZero && isForProfit(N, Step.Number);
  };
  while (!Steps.empty() && !TestsSize(Steps.back()))
    Steps = Steps.drop_back();
  if (Steps.empty())
    return std::nullopt;
  // Whatever comes before a step that may trap is there to make it safe.
  size_t ForSafety = 0;
  for (auto [Position, Step] : enumerate(Steps))
    if (Step.What == TestStep::Compute && N.Invariants[Step.Index].MayTrap &&
        !N.Invariants[Step.Index].SameAs)
      ForSafety = Position;
  SizeTests Chosen{Steps.take_front(ForSafety).vec(), {}};
  for (const TestStep &Step : Steps.drop_front(ForSafety))
    if (TestsSize(Step))
      Chosen.Sizes.push_back(Step.Number);
    else if (Step.What == TestStep::Compute || Step.What == TestStep::Parameter)
      Chosen.Steps.push_back(Step);
  return Chosen;
}

/// Whether \p S, which is in one loop at most, stands under no condition, and
/// that loop is `for (i = c; i < n; i++)` for a constant c >= 0 and a
/// parameter.
static bool alwaysRunsUpToParameter(const Nest::Statement &S) {
  if (S.Counters.size() > 1 || S.Domain.size() != 2 * S.Counters.size() ||
      !S.Conditions.empty())
    return false;
  if (S.Counters.empty())
    return true;
  Polynomial Counter = Polynomial::symbol(S.Counters[0]);
  return (Counter - S.Domain[0]).asConstant().value_or(-1) >= 0 &&
         isOneSymbol(S.Domain[1] + Counter + 1);
}

// The nests in question are single loops in a row, `for (i = c; i < n; i++)`,
// which in every iteration access addresses Base + k * i + d, for constants k
// and d of less than 2^27. No proof has used the range of a parameter, and the
// only assumptions are n >= 0 for loops that compare i and n as unsigned in 64
// bits.
//
// Lemma. In a defined run, a loop with such an access and k != 0 has fewer than
// 2^63 / |k| iterations, and no address wraps. All the addresses are based on
// Base and so lie in its object. By "Allocated Objects" in the language
// reference, that has fewer than 2^63 bytes and does not cross the end of the
// address space, which steps of k bytes cannot leap.
//
// 1. The assumptions hold. Were n negative, the unsigned loop would start at
//    least 2^63 - c iterations, all without a condition, and the loops before
//    it end. We ask that such a loop has an access with |k| >= 2, or starts at
//    0, so this contradicts the lemma.
// 2. The dependences are right without a limit on n. They rest on offsets being
//    equal only where addresses are, which the lemma gives for every access.
// 3. The new code is right without a limit on n. Its loops run from c to n by a
//    signed comparison and need no arithmetic on n, and an address is computed
//    modulo 2^64 as in the original. There are no tests of overlap, whose
//    extents could overflow.
bool assumptionsFollowFromAccesses(const Nest &N) {
  if (!N.Invariants.empty() || !N.Disjoint.empty() ||
      !N.DisjointByType.empty() ||
      N.First->getDataLayout().getIndexSizeInBits(0) != 64 ||
      any_of(N.Symbols, [](const Nest::Symbol &S) { return S.IsRangeUsed; }))
    return false;
  Constraints Shown;
  for (const Nest::Statement &S : N.Statements) {
    if (!alwaysRunsUpToParameter(S))
      return false;
    for (const Nest::Access *Cell : N.accessesOf(S)) {
      if (!N.Arrays[Cell->Array].Base)
        continue;
      unsigned Counter = S.Counters.empty() ? NoNode : S.Counters[0];
      std::optional<int64_t> Stride =
          Cell->Offset.coefficientOf(Counter).asConstant();
      if (!Stride || !Cell->Offset.coefficientOf(Counter, 0).asConstant())
        return false;
      if (std::abs(*Stride) > 1 || (*Stride && isOneSymbol(S.Domain[0])))
        Shown.push_back(S.Domain[1] + Polynomial::symbol(Counter) + 1);
    }
  }
  return all_of(N.Assumptions, [&](const Polynomial &P) {
    return N.Purposes.at(P) == Nest::Purpose::UnsignedLimit &&
           is_contained(Shown, P);
  });
}

} // namespace fixopt
