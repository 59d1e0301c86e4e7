#include "Copying.h"

#include "Definitions.h"
#include "ReturnsTwice.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Analysis/InlineCost.h"
#include "llvm/Analysis/TargetLibraryInfo.h"
#include "llvm/Analysis/TargetTransformInfo.h"
#include "llvm/IR/InlineAsm.h"
#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;

namespace fixopt {

/// Whether a line of assembly is an instruction, perhaps after a numbered
/// label. Named labels, directives and assignments may define a symbol.
static bool isRepeatableStatement(StringRef Text) {
  Text = Text.trim();
  if (StringRef Rest = Text.drop_while(isDigit); Rest.consume_front(":"))
    Text = Rest.ltrim();
  StringRef Mnemonic =
      Text.take_while([](char C) { return isAlnum(C) || C == '.'; });
  StringRef Rest = Text.drop_front(Mnemonic.size());
  if (Mnemonic.empty())
    return Rest.empty() || Rest.starts_with("#") || Rest.starts_with("//");
  return isAlpha(Mnemonic.front()) &&
         (Rest.empty() ||
          (isSpace(Rest.front()) && !Rest.ltrim().starts_with(":") &&
           !Rest.ltrim().starts_with("=")));
}

static bool isRepeatableAssembly(const InlineAsm &Assembly) {
  return all_of(split(Assembly.getAsmString(), '\n'), [](StringRef Line) {
    return all_of(split(Line, ';'), isRepeatableStatement);
  });
}

/// Intrinsics that speak of the frame that they run in.
static bool dependsOnFrame(const CallBase &Call) {
  switch (Call.getIntrinsicID()) {
  case Intrinsic::addressofreturnaddress:
  case Intrinsic::eh_dwarf_cfa:
  case Intrinsic::eh_return_i32:
  case Intrinsic::eh_return_i64:
  case Intrinsic::eh_unwind_init:
  case Intrinsic::frameaddress:
  case Intrinsic::icall_branch_funnel:
  case Intrinsic::returnaddress:
  case Intrinsic::sponentry:
  case Intrinsic::vastart:
    return true;
  default:
    return false;
  }
}

bool mayCopy(const Instruction &I, CopyInto Where) {
  // No phi can merge two tokens. Each slot and each declaration of a scope
  // stands for something of its own, which a whole function's copy renews.
  if (Where == CopyInto::SameFunction &&
      (I.getType()->isTokenTy() || I.isEHPad() ||
       isa<AllocaInst, NoAliasScopeDeclInst>(I)))
    return false;
  const auto *Call = dyn_cast<CallBase>(&I);
  if (!Call)
    return !isa<IndirectBrInst>(I);
  if (Call->cannotDuplicate() || isa<CallBrInst>(Call) ||
      Call->getIntrinsicID() == Intrinsic::localescape)
    return false;
  if (const auto *Assembly = dyn_cast<InlineAsm>(Call->getCalledOperand());
      Assembly && !isRepeatableAssembly(*Assembly))
    return false;
  switch (Where) {
  case CopyInto::SameFunction:
    return !Call->isConvergent() && !mayReturnTwice(I);
  case CopyInto::Clone:
    // A clone has fewer callers, so LLVM may inline it where it kept the
    // original.
    return !dependsOnFrame(*Call) || isa<VAStartInst>(Call);
  case CopyInto::Caller:
    return !dependsOnFrame(*Call) && !mayReturnTwice(I);
  }
  llvm_unreachable("every destination is handled");
}

bool mayCopy(const BasicBlock &Block, CopyInto Where) {
  // A label's address, which may lie in a table, names the original alone.
  return !Block.hasAddressTaken() &&
         all_of(Block, [&](const Instruction &I) { return mayCopy(I, Where); });
}

bool mayCopy(const Function &F, CopyInto Where) {
  assert(Where != CopyInto::SameFunction && "a function is copied elsewhere");
  // An inline definition is there to be inlined, and a program may have no
  // other. But a clone would take over calls that were meant for the other.
  bool IsAllowed =
      Where == CopyInto::Caller
          ? hasBody(F, Trust::InlineOnly) &&
                isInlineViable(const_cast<Function &>(F)).isSuccess()
          : hasBody(F, Trust::SameSource) && !F.hasSection();
  return IsAllowed && all_of(F, [&](const BasicBlock &Block) {
           return mayCopy(Block, Where);
         });
}

bool mayInlineAt(CallBase &Call, FunctionAnalysisManager &AM) {
  Function *Callee = Call.getCalledFunction(), *Caller = Call.getFunction();
  assert(Callee && "only direct calls are inlined");
  if (Callee == Caller || Call.getCallingConv() != Callee->getCallingConv())
    return false;
  // LLVM skips this test for always_inline, which the front end has checked in
  // direct calls. But a call may have become direct since.
  TargetTransformInfo &Target = AM.getResult<TargetIRAnalysis>(*Callee);
  if (!Target.areInlineCompatible(Caller, Callee))
    return false;
  std::optional<InlineResult> Verdict = getAttributeBasedInliningDecision(
      Call, Callee, Target, [&](Function &F) -> const TargetLibraryInfo & {
        return AM.getResult<TargetLibraryAnalysis>(F);
      });
  return !Verdict || Verdict->isSuccess();
}

/// LLVM folds the calls of these, and deletes those whose writes nothing reads.
/// Programs call memset through a pointer for the very purpose of preventing
/// it.
static bool isKnownToLLVM(const Function &F) {
  LibFunc Which;
  return F.isDeclaration() &&
         TargetLibraryInfoImpl(F.getParent()->getTargetTriple())
             .getLibFunc(F, Which);
}

bool hasSameTarget(const Function &A, const Function &B) {
  return A.getFnAttribute("target-cpu") == B.getFnAttribute("target-cpu") &&
         A.getFnAttribute("target-features") ==
             B.getFnAttribute("target-features");
}

bool mayCallByName(const CallBase &Call, const Function &Target) {
  return Call.getFunctionType() == Target.getFunctionType() &&
         Call.getCallingConv() == Target.getCallingConv() &&
         mayCallByName(*Call.getFunction(), Target);
}

bool mayCallByName(const Function &Caller, const Function &Target) {
  // LLVM would inline it even where its instructions cannot be selected.
  if (Target.hasFnAttribute(Attribute::AlwaysInline) &&
      !hasSameTarget(Caller, Target))
    return false;
  // LLVM would inline a body that the loader may replace.
  if (!Target.isDeclaration() && !Target.isInterposable() &&
      trustIn(Target) < Trust::SameSource)
    return false;
  return !mayReturnTwice(Target) && !isKnownToLLVM(Target) &&
         !Target.hasFnAttribute("dontcall-error") &&
         !Target.hasFnAttribute("dontcall-warn");
}

} // namespace fixopt
