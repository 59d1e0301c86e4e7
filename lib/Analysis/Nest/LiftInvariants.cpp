// What must be tested before a load or a division is computed ahead of its
// nest.
//
// Such an invariant is safe only if the original gets to it, with the same
// operands. Its operands, and the limits and guards on the way to it, may come
// from earlier invariant loads, which the nest may overwrite first:
//
//   for (i = 0; i < n; i++) {
//     parts[i] = i + 4;                       // may be *first, which was 0
//     for (j = 0; j < total / *first; j++) ...
//
// The tests of whole arrays against each other come too late for this, since an
// array's extent may depend on the invariant itself. But only the stores that
// run before its first evaluation matter. Those that stand before it in the
// source rest on earlier invariants alone, so they can be tested in time. One
// that stands after it and still runs first, in an earlier iteration, cannot,
// and the nest is refused.
#include "Lifter.h"

#include "ExactArithmetic.h"
#include "fixopt/Analysis/Nest/Polyhedra.h"
#include "llvm/IR/DataLayout.h"

using namespace llvm;

namespace fixopt {

static constexpr size_t MaxEarlyTests = 48;

/// Whether \p Where, given \p Known, includes the first iteration of all its
/// loops.
static bool includesFirstIteration(const Nest::Context &Where,
                                   const Constraints &Known) {
  Constraints AtFirst = Where.Domain;
  for (unsigned Counter : reverse(Where.Counters)) {
    const Polynomial *FromStart = find_if(
        Where.Domain, [&](const Polynomial &C) { return C.degreeIn(Counter); });
    assert(FromStart != Where.Domain.end() &&
           FromStart->coefficientOf(Counter) == 1 &&
           "a counter's first constraint is its start");
    for (Polynomial &C : AtFirst) {
      std::optional<Polynomial> Fixed =
          exactSubstitute(C, Counter, Polynomial::symbol(Counter) - *FromStart);
      if (!Fixed)
        return false;
      C = *Fixed;
    }
  }
  return all_of(AtFirst,
                [&](const Polynomial &C) { return implies(Known, C); });
}

/// For a store that stands after the invariant in the source.
bool Lifter::mayRunBefore(const MemoryUse &Store,
                          const Nest::Invariant &Fixed) const {
  const Nest::Context &Where = Forms.placeOf(*Fixed.I).Where;
  // A copy for one phase does not run whenever its original does.
  bool RunsFirst =
      Forms.originalOf(Fixed.I) == Fixed.I &&
      Flow.dominators().dominates(Flow.index(*Fixed.I), Flow.index(*Store.I));
  return !Where.Counters.empty() &&
         is_contained(Store.Where.Counters, Where.Counters.front()) &&
         !RunsFirst && !includesFirstIteration(Where, Fixed.Needs);
}

/// The bytes that an invariant load reads. Its address is at hand as soon as it
/// is, and loads that are alike give the same extent.
static Nest::Extent extentOf(const Nest::Invariant &Load) {
  Instruction *First = Load.SameAs ? Load.SameAs : Load.I;
  int64_t Size = First->getDataLayout().getTypeStoreSize(First->getType());
  return {getLoadStorePointerOperand(First), {0}, {Size - 1}};
}

bool Lifter::findPrerequisites() {
  // Each invariant load so far, with each of Uses that may overwrite it.
  SmallVector<std::pair<Nest::Extent, unsigned>, 0> Threats;
  SmallVector<std::pair<Nest::Extent, Nest::Extent>, 0> Tested;
  for (Nest::Invariant &Fixed : N.Invariants) {
    if (Fixed.MayTrap && !Fixed.SameAs)
      for (const auto &[Read, Index] : Threats) {
        const MemoryUse &Store = Uses[Index];
        if (Index >= Forms.placeOf(*Fixed.I).Accesses) {
          if (mayRunBefore(Store, Fixed))
            return fail(*Store.I, "a store may change what a load or a "
                                  "division in a limit or an address uses");
          continue;
        }
        std::pair Pair(Read,
                       Nest::Extent{Store.Base, {Store.First}, {Store.Last}});
        if (is_contained(Tested, Pair))
          continue;
        Tested.push_back(Pair);
        Fixed.Apart.push_back(std::move(Pair));
      }
    if (!isa<LoadInst>(Fixed.I))
      continue;
    auto Load = find_if(
        Uses, [&](const MemoryUse &Use) { return Use.Instance == Fixed.I; });
    assert(Load != Uses.end() && "every invariant load is part of an array");
    for (auto [Index, Store] : enumerate(Uses))
      if (mayOverwrite(Store, Load->Base, *Load->I))
        Threats.emplace_back(extentOf(Fixed), Index);
  }
  return Tested.size() <= MaxEarlyTests ||
         fail(N.First->back(), "too many of its arrays may overlap");
}

} // namespace fixopt
