// Copy constants: what a function gives out, in terms of what it was given.
#ifndef FIXOPT_ANALYSIS_INTERPROCEDURAL_COPYSUMMARIES_H
#define FIXOPT_ANALYSIS_INTERPROCEDURAL_COPYSUMMARIES_H

#include "fixopt/Analysis/Interprocedural/ProgramModel.h"
#include "fixopt/Solver/SharedSets.h"

namespace fixopt {

/// An output is the join of a constant and some input ports. Conditions are
/// ignored and arithmetic gives top, which keeps the lattice of these finite.
class CopySummaries {
public:
  explicit CopySummaries(const ProgramModel &Model);

  struct Summary {
    ConstantValue Constant;
    ArrayRef<unsigned> Inputs;
  };
  /// Of the result's port, or of a global that the procedure may write.
  Summary of(unsigned Procedure, unsigned Port) const;

private:
  class System;

  SharedSets Sets;
  DenseMap<std::pair<unsigned, unsigned>, std::pair<ConstantValue, SetId>>
      Outputs;
};

} // namespace fixopt

#endif
