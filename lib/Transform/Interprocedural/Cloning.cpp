#include "Cloning.h"

#include "Analysis/Semantics/Copying.h"
#include "Analysis/Semantics/Definitions.h"
#include "fixopt/Analysis/Solving.h"
#include "fixopt/Transform/Passes.h"
#include "llvm/Transforms/Utils/Cloning.h"

using namespace llvm;

namespace fixopt {

static cl::opt<unsigned> GrowthBudget(
    "fixopt-growth-budget", cl::init(400),
    cl::desc("Instructions that copies of functions may add, and a 200th of "
             "that again for each hundred in the module"));

Cloner::Cloner(const Module &M)
    : Left(GrowthBudget +
           uint64_t(GrowthBudget) * M.getInstructionCount() / 20'000) {}

bool Cloner::canRedirect(const CallBase &Call) {
  const Function *Callee = bodyCalledBy(Call, Trust::SameSource);
  return Callee && mayOptimize(*Callee) && mayOptimize(*Call.getFunction()) &&
         !Callee->hasOptSize();
}

Function *Cloner::clone(Function &F, StringRef Suffix, bool WillDie) {
  auto [It, IsNew] = Sizes.try_emplace(&F);
  if (IsNew && mayCopy(F, CopyInto::Clone))
    It->second = F.getInstructionCount();
  if (!It->second)
    return nullptr;
  uint64_t Cost = WillDie ? 0 : *It->second;
  if (Cost > Left) {
    remarkBudget(F, GrowthBudget);
    return nullptr;
  }
  Left -= Cost;
  ValueToValueMapTy Copies;
  Function *Copy = CloneFunction(&F, Copies);
  Copy->setName(F.getName() + Suffix);
  Copy->setComdat(nullptr);
  Copy->setLinkage(GlobalValue::InternalLinkage);
  Copy->setUnnamedAddr(GlobalValue::UnnamedAddr::Global);
  return Copy;
}

} // namespace fixopt
