// The laws of the combinators, and the effects under which each one holds.
#ifndef FIXOPT_FUNCTIONAL_FUSIONRULES_H
#define FIXOPT_FUNCTIONAL_FUSIONRULES_H

#include "fixopt/Functional/Lattices.h"

namespace fixopt::ml {

struct FusionRule {
  enum Property {
    InOrder = 0,
    /// The function of one side now meets the elements in another order.
    ReordersProducer = 1,
    ReordersConsumer = 2,
    /// The result fuses with less than the pair did, so this rule waits until
    /// no other applies.
    Late = 4
  };
  /// The short names of two combinators.
  llvm::StringLiteral Consumer, Producer;
  unsigned Properties = InOrder;
  /// Tells it from another rule for the same pair.
  llvm::StringLiteral Prefix = "";

  /// The function of the prelude that replaces the pair.
  std::string replacement() const;
  /// Whether interleaving the two sides goes unnoticed.
  bool allows(EffectSet OfProducer, EffectSet OfConsumer) const;
};

ArrayRef<FusionRule> allFusionRules();

} // namespace fixopt::ml

#endif
