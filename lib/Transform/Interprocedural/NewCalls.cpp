#include "NewCalls.h"

#include "Analysis/Semantics/Copying.h"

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

void NewCalls::redirect(CallBase &Call, Function &Copy) {
  const Function &Callee = originalOf(*Call.getCalledFunction());
  Originals[&Copy] = &Callee;
  const Function &Caller = originalOf(*Call.getFunction());
  if (&Caller != &Callee && !Call.hasFnAttr(Attribute::AlwaysInline) &&
      !Stack.mayAbsorb(Caller, Callee))
    Call.setIsNoInline();
  Call.setCalledFunction(&Copy);
}

} // namespace fixopt
