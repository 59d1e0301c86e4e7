#include "fixopt/Analysis/Remarks.h"

#include "llvm/IR/DiagnosticInfo.h"
#include "llvm/IR/Function.h"
#include "llvm/IR/Instruction.h"

using namespace llvm;

namespace fixopt {

bool wantsRemarks(const Instruction &At) {
  LLVMContext &Context = At.getContext();
  return Context.getLLVMRemarkStreamer() ||
         Context.getDiagHandlerPtr()->isAnyRemarkEnabled();
}

/// Phis and stack slots have no place, so a neighbour lends its own.
static DiagnosticLocation placeOf(const Instruction &At) {
  const Instruction *Next = &At;
  for (unsigned Tries = 16; Next && Tries--; Next = Next->getNextNode())
    if (Next->getDebugLoc() && Next->getDebugLoc().getLine())
      return Next->getDebugLoc();
  return At.getFunction()->getSubprogram();
}

template <class Remark>
static void emit(const char *Pass, StringRef Kind, const Instruction &At,
                 const Twine &Message) {
  if (wantsRemarks(At))
    At.getContext().diagnose(Remark(Pass, Kind, placeOf(At), At.getParent())
                             << Message.str());
}

void remarkApplied(const char *Pass, StringRef Kind, const Instruction &At,
                   const Twine &Message) {
  emit<OptimizationRemark>(Pass, Kind, At, Message);
}

void remarkMissed(const char *Pass, StringRef Kind, const Instruction &At,
                  const Twine &Message) {
  emit<OptimizationRemarkMissed>(Pass, Kind, At, Message);
}

} // namespace fixopt
