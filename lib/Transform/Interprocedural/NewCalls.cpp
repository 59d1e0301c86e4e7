#include "NewCalls.h"

#include "Analysis/Semantics/Copying.h"
#include "Analysis/Semantics/Definitions.h"
#include "llvm/IR/InstIterator.h"

using namespace llvm;

namespace fixopt {

bool NewCalls::mayInline(const Function &Caller, const Function &Target) {
  if (Target.isDeclaration() || Target.hasFnAttribute(Attribute::NoInline))
    return true;
  auto [It, IsNew] = HasMovableBody.try_emplace(&Target);
  if (IsNew)
    It->second = mayCopy(Target, CopyInto::Caller);
  // A caller with more features could fuse the callee's multiplications and
  // additions, and so round them differently.
  return It->second && hasSameTarget(Caller, Target) &&
         Stack.mayAbsorb(originalOf(Caller), Target);
}

bool NewCalls::mayResolve(const CallBase &Call) {
  constexpr size_t MaxTargets = 256;
  ArrayRef<unsigned> Targets = Stack.possibleTargetsOf(Call);
  return Targets.size() <= MaxTargets && all_of(Targets, [&](unsigned Index) {
           const Function &Target = *Graph.functions()[Index];
           return mayCallByName(Call, Target) &&
                  mayInline(*Call.getFunction(), Target);
         });
}

bool NewCalls::mayInlineClone(const CallBase &Call) const {
  const Function &Callee = originalOf(*Call.getCalledFunction()),
                 &Caller = originalOf(*Call.getFunction());
  return &Caller == &Callee || Call.hasFnAttr(Attribute::AlwaysInline) ||
         Stack.mayAbsorb(Caller, Callee);
}

bool NewCalls::mayLoseCalls(const Function &F) {
  if (!F.isDiscardableIfUnused())
    return true;
  if (!NamedByAssembly) {
    NamedByAssembly.emplace();
    for (const Function &Any : *F.getParent())
      for (const Instruction &I : instructions(Any))
        NamedByAssembly->insert_range(symbolsNamedBy(I));
  }
  return !NamedByAssembly->contains(&F) &&
         !StringRef(F.getParent()->getModuleInlineAsm()).contains(F.getName());
}

void NewCalls::redirect(CallBase &Call, Function &Copy) {
  const Function &Callee = originalOf(*Call.getCalledFunction());
  Originals[&Copy] = &Callee;
  Call.setCalledFunction(&Copy);
}

} // namespace fixopt
