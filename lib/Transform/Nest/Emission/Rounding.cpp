#include "Rounding.h"

#include "llvm/ADT/SetVector.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/IR/Module.h"

using namespace llvm;

namespace fixopt {

static bool hasFeature(const Function &F, StringRef Feature) {
  return F.getFnAttribute("target-features")
      .getValueAsString()
      .contains(Feature);
}

bool roundsTwice(const Instruction &I) {
  const auto *Call = dyn_cast<IntrinsicInst>(&I);
  return Call && Call->getIntrinsicID() == Intrinsic::fmuladd &&
         I.getModule()->getTargetTriple().isX86() &&
         hasFeature(*I.getFunction(), "+sse2") &&
         !hasFeature(*I.getFunction(), "+fma");
}

static bool usesX87(const Function &F) {
  const Triple &Target = F.getParent()->getTargetTriple();
  return Target.isX86() && (Target.isArch64Bit() ? hasFeature(F, "-sse2")
                                                 : !hasFeature(F, "+sse2"));
}

/// Whether \p I computes with a type that is narrower than the x87 registers.
static bool mayKeepExcessPrecision(const Instruction &I) {
  auto IsNarrow = [](const Value *V) {
    const Type *Lane = V->getType()->getScalarType();
    return Lane->isFloatingPointTy() && Lane->getPrimitiveSizeInBits() < 80;
  };
  return !isa<LoadInst, StoreInst>(I) &&
         (IsNarrow(&I) || any_of(I.operand_values(), IsNarrow));
}

bool mayEndUpIn(const Function &F, function_ref<bool(const Function &)> Fits) {
  SmallSetVector<const Function *, 8> Hosts;
  Hosts.insert(&F);
  for (size_t Next = 0; Next < Hosts.size(); ++Next) {
    const Function &Host = *Hosts[Next];
    if (Fits(Host))
      return true;
    if (Host.hasFnAttribute(Attribute::NoInline))
      continue;
    for (const User *U : Host.users())
      if (const auto *I = dyn_cast<Instruction>(U))
        Hosts.insert(I->getFunction());
  }
  return false;
}

/// Whether \p F may yet be inlined into a function that can fuse, such as one
/// with `__attribute__((target("fma")))`.
static bool mayJoinFusingCaller(const Function &F) {
  return mayEndUpIn(
      F, [](const Function &Host) { return hasFeature(Host, "+fma"); });
}

std::optional<Refusal> findRoundingHazard(const Nest &N) {
  const Function &F = *N.First->getParent();
  bool UsesX87 = usesX87(F);
  const Instruction *MultiplyAdd = nullptr;
  for (const BasicBlock *Block : N.Blocks)
    for (const Instruction &I : *Block) {
      if (UsesX87 && mayKeepExcessPrecision(I))
        return Refusal{&I, "the x87 unit would round its results differently"};
      if (roundsTwice(I))
        MultiplyAdd = &I;
    }
  // The nest gets another turn in the caller, where the answer is known.
  if (MultiplyAdd && mayJoinFusingCaller(F))
    return Refusal{MultiplyAdd, "its multiply-add is fused only if it is "
                                "inlined into a caller"};
  return std::nullopt;
}

} // namespace fixopt
