#include "ReturnsTwice.h"

#include "llvm/IR/InstIterator.h"
#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;

namespace fixopt {

bool mayReturnTwice(const Function &Callee) {
  // Neither __builtin_setjmp nor swapcontext has the attribute, though what
  // they save can be resumed any number of times.
  return Callee.hasFnAttribute(Attribute::ReturnsTwice) ||
         Callee.getIntrinsicID() == Intrinsic::eh_sjlj_setjmp ||
         (Callee.isDeclaration() && !Callee.isIntrinsic() &&
          Callee.getName() == "swapcontext");
}

bool mayReturnTwice(const Instruction &I) {
  const auto *Call = dyn_cast<CallBase>(&I);
  if (!Call)
    return false;
  const auto *Callee = dyn_cast<Function>(Call->getCalledOperand());
  return Call->getAttributes().hasFnAttr(Attribute::ReturnsTwice) ||
         (Callee && mayReturnTwice(*Callee));
}

bool mayResumeTwice(const Function &F) {
  return any_of(instructions(F),
                [](const Instruction &I) { return mayReturnTwice(I); });
}

} // namespace fixopt
