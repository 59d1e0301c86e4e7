#include "Bytes.h"

#include "Analysis/Semantics/Definitions.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Analysis/ConstantFolding.h"
#include "llvm/Analysis/ValueTracking.h"

using namespace llvm;

namespace fixopt {

/// Whether float and double live in registers that hold just their bits.
static bool movesFloatsAsBits(const Function &F) {
  const Triple &Target = F.getParent()->getTargetTriple();
  if (Target.getArch() != Triple::x86_64)
    return Target.isAArch64();
  return none_of(
      split(F.getFnAttribute("target-features").getValueAsString(), ','),
      [](StringRef Feature) {
        return Feature == "-sse" || Feature == "-sse2";
      });
}

bool keepsEveryBit(Type *Carrier, const Function &F) {
  const DataLayout &Layout = F.getDataLayout();
  Type *Lane = Carrier->getScalarType();
  if (Lane->isIntegerTy())
    return Layout.typeSizeEqualsStoreSize(Lane);
  if (Lane->isPointerTy())
    return !Layout.isNonIntegralPointerType(Lane);
  return (Lane->isFloatTy() || Lane->isDoubleTy()) && movesFloatsAsBits(F);
}

Constant *loadFromConstant(Constant &Pointer, uint64_t Offset, Type *Loaded,
                           const DataLayout &Layout) {
  const auto *Variable =
      dyn_cast<GlobalVariable>(getUnderlyingObject(&Pointer));
  // An available_externally constant, such as a static member that C++ only
  // declares, may have no definition from which to load at run time.
  if (!Variable ||
      !(initialValueOf(*Variable) || trustIn(*Variable) == Trust::InlineOnly))
    return nullptr;
  return ConstantFoldLoadFromConstPtr(
      &Pointer, Loaded,
      APInt(Layout.getIndexTypeSizeInBits(Pointer.getType()), Offset), Layout);
}

} // namespace fixopt
