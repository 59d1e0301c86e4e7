#ifndef FIXOPT_HORN_PROGRAM_ORDERDERIVATION_H
#define FIXOPT_HORN_PROGRAM_ORDERDERIVATION_H

#include "fixopt/Horn/Query.h"

namespace fixopt::horn {

/// The steps that \p Root needs, each once and after its premises. \p
/// PremisesOf gives a fact's premises, and \p StepOf its step without them.
template <class Fact, class PremisesFn, class StepFn>
std::vector<DerivationStep> orderDerivation(Fact Root, PremisesFn PremisesOf,
                                            StepFn StepOf) {
  std::vector<DerivationStep> Steps;
  DenseMap<Fact, unsigned> Numbers;
  for (std::vector<std::pair<Fact, size_t>> Stack{{Root, 0}}; !Stack.empty();) {
    Fact Top = Stack.back().first;
    ArrayRef<Fact> Premises = PremisesOf(Top);
    if (size_t Next = Stack.back().second++; Next != Premises.size()) {
      if (!Numbers.contains(Premises[Next]))
        Stack.emplace_back(Premises[Next], 0);
      continue;
    }
    Numbers[Top] = Steps.size();
    Steps.push_back(StepOf(Top));
    for (Fact Premise : Premises)
      Steps.back().Premises.push_back(Numbers.at(Premise));
    Stack.pop_back();
  }
  return Steps;
}

} // namespace fixopt::horn

#endif
