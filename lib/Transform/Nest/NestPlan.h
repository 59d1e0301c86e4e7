// Decides what becomes of one nest.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_NESTPLAN_H
#define FIXOPT_LIB_TRANSFORM_NEST_NESTPLAN_H

#include "Freedom.h"
#include "Transform/Nest/Emission/Emission.h"
#include "fixopt/Analysis/SourceNames.h"

#include <variant>

namespace llvm {
class TargetTransformInfo;
} // namespace llvm

namespace fixopt {

struct NestPlan {
  Nest Model;
  ScheduleTree Order;
  std::vector<LoopCode> Code;
  EmissionOptions Options;
  /// The allocations of contracted arrays.
  SmallVector<llvm::Instruction *> Contracted;
  /// One remark for each thing done.
  std::vector<std::string> Steps;
};

/// \p NeedsFusion is for loops in a row, which are otherwise better taken
/// singly.
std::variant<NestPlan, Refusal>
planNest(Nest N, Freedom Allowed, const llvm::TargetTransformInfo &Target,
         const SourceNames &Names, bool NeedsFusion);

} // namespace fixopt

#endif
