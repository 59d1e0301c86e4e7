#include "Definitions.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/IR/InlineAsm.h"

using namespace llvm;

namespace fixopt {

bool mayBeSharedLibrary(const Module &M) {
  return M.getPICLevel() != PICLevel::NotPIC &&
         M.getPIELevel() == PIELevel::Default;
}

/// LLVM assumes that nobody replaces such a symbol, but still calls it through
/// the procedure linkage table. So replacing one that it has not inlined works.
static bool mayBePreempted(const GlobalValue &Symbol) {
  const Module &M = *Symbol.getParent();
  return !Symbol.isDSOLocal() && mayBeSharedLibrary(M) &&
         M.getTargetTriple().isOSBinFormatELF();
}

Trust trustIn(const GlobalValue &Symbol) {
  if (Symbol.isDeclaration() || isa<GlobalIFunc>(Symbol))
    return Trust::None;
  switch (Symbol.getLinkage()) {
  case GlobalValue::PrivateLinkage:
  case GlobalValue::InternalLinkage:
    return Trust::Exact;
  case GlobalValue::ExternalLinkage:
    return Symbol.isInterposable() || mayBePreempted(Symbol) ? Trust::None
                                                             : Trust::Exact;
  case GlobalValue::LinkOnceODRLinkage:
  case GlobalValue::WeakODRLinkage:
    return Symbol.isInterposable() ? Trust::None : Trust::SameSource;
  case GlobalValue::AvailableExternallyLinkage:
    return Trust::InlineOnly;
  default:
    return Trust::None;
  }
}

bool hasBody(const Function &F, Trust AtLeast) {
  assert(AtLeast != Trust::None && "every function has that much trust");
  // A replaceable operator new is defined once, but a call that is marked as
  // built in may be given the library's meaning instead.
  if (AtLeast == Trust::Exact && F.hasFnAttribute(Attribute::NoBuiltin))
    return false;
  // Such a function is laid out so that it can be redirected as it runs.
  if (F.hasFnAttribute(Attribute::NoInline) &&
      (F.hasFnAttribute("patchable-function") ||
       F.getFnAttributeAsParsedInteger("patchable-function-entry") > 0))
    return false;
  return trustIn(F) >= AtLeast && !F.hasFnAttribute(Attribute::Naked) &&
         !F.isPresplitCoroutine();
}

Function *bodyCalledBy(const CallBase &Call, Trust AtLeast) {
  Function *Callee = Call.getCalledFunction();
  return Callee && hasBody(*Callee, AtLeast) ? Callee : nullptr;
}

bool callsItself(const CallBase &Call) {
  const Function &Caller = *Call.getFunction();
  return Call.getCalledFunction() == &Caller && !Caller.isInterposable();
}

const Constant *resolveAlias(const GlobalAlias &Alias) {
  // An alias names this module's copy. The symbol that it was made from names
  // the same one only if that cannot be replaced either.
  const auto *Target =
      dyn_cast<GlobalValue>(Alias.getAliasee()->stripInBoundsOffsets());
  return Target && trustIn(Alias) == Trust::Exact &&
                 trustIn(*Target) == Trust::Exact
             ? Alias.getAliasee()
             : nullptr;
}

const Constant *initialValueOf(const GlobalVariable &Variable) {
  return trustIn(Variable) >= Trust::SameSource &&
                 !Variable.isExternallyInitialized()
             ? Variable.getInitializer()
             : nullptr;
}

bool isPrivateToModule(const GlobalValue &Symbol) {
  if (!Symbol.hasLocalLinkage() || Symbol.hasSection())
    return false;
  // '#pragma clang section' gives attributes in place of a section.
  if (const auto *Variable = dyn_cast<GlobalVariable>(&Symbol);
      Variable && Variable->hasImplicitSection())
    return false;
  // LLVM only promises to keep such a symbol if it is marked as used, but one
  // that survives for other reasons can be named all the same.
  return !StringRef(Symbol.getParent()->getModuleInlineAsm())
              .contains(Symbol.getName()) ||
         !Symbol.hasName();
}

SmallVector<const GlobalValue *, 0> symbolsNamedBy(const Instruction &I) {
  SmallVector<const GlobalValue *, 0> Named;
  const auto *Call = dyn_cast<CallBase>(&I);
  if (!Call || !Call->isInlineAsm())
    return Named;
  auto IsInName = [](char C) { return isAlnum(C) || C == '_' || C == '.'; };
  StringRef Text = cast<InlineAsm>(Call->getCalledOperand())->getAsmString();
  while (!(Text = Text.drop_until(IsInName)).empty()) {
    StringRef Word = Text.take_while(IsInName);
    Text = Text.drop_front(Word.size());
    if (const GlobalValue *Symbol = I.getModule()->getNamedValue(Word))
      Named.push_back(Symbol);
  }
  return Named;
}

bool isProgramEntry(const Function &F) {
  return F.getName() == "main" && F.hasExternalLinkage() && F.use_empty();
}

} // namespace fixopt
