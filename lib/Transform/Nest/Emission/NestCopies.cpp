// Copies of outlined nests for the constants that their calls pass.
#include "Outlining.h"

#include "Transform/Counters.h"
#include "llvm/IR/Module.h"
#include "llvm/Transforms/Utils/Cloning.h"

using namespace llvm;

namespace fixopt {

static constexpr size_t MaxCopies = 6;

/// For each argument: the number that it is, or null.
using Numbers = SmallVector<Constant *, 8>;

static Numbers numbersOf(const CallInst &Call) {
  Numbers Found;
  for (Value *Argument : Call.args())
    Found.push_back(isa<ConstantInt, ConstantFP>(Argument)
                        ? cast<Constant>(Argument)
                        : nullptr);
  return Found;
}

static Function *copyWith(Function &Nest, const Numbers &Fixed) {
  ValueToValueMapTy Copies;
  Function *Copy = CloneFunction(&Nest, Copies);
  for (auto [Parameter, Number] : zip_equal(Copy->args(), Fixed))
    if (Number)
      Parameter.replaceAllUsesWith(Number);
  return Copy;
}

SmallVector<Function *> copyNestsForConstants(Module &M, const char *Pass) {
  SmallVector<Function *> Changed, Nests;
  for (Function &F : M)
    if (isOutlinedNest(F) && !F.isDeclaration() && F.hasLocalLinkage() &&
        F.hasNUsesOrMore(2))
      Nests.push_back(&F);
  for (Function *Nest : Nests) {
    SmallVector<CallInst *> Calls;
    for (Use &U : Nest->uses())
      if (auto *Call = dyn_cast<CallInst>(U.getUser());
          Call && Call->isCallee(&U))
        Calls.push_back(Call);
    // Constants that all calls agree on need no copy.
    if (all_equal(
            map_range(Calls, [](CallInst *Call) { return numbersOf(*Call); })))
      continue;
    SmallVector<std::pair<Numbers, Function *>, 2> Copies;
    for (CallInst *Call : Calls) {
      Numbers Fixed = numbersOf(*Call);
      auto *Own = find_if(
          Copies, [&](const auto &Copy) { return Copy.first == Fixed; });
      if (count(Fixed, nullptr) == ptrdiff_t(Fixed.size()) ||
          (Own == Copies.end() && Copies.size() == MaxCopies) ||
          !shouldRewrite(Pass, *Call))
        continue;
      if (Own == Copies.end())
        Own = &Copies.emplace_back(Fixed, copyWith(*Nest, Fixed));
      Call->setCalledFunction(Own->second);
      Changed.append({Own->second, Call->getFunction()});
    }
  }
  return Changed;
}

} // namespace fixopt
