// For `*p = (struct Big){0}`, clang clears a temporary and copies it, and that
// temporary may be larger than the stack. A *fill* is a memset, or a copy from
// a constant. A copy of bytes that a fill has left becomes a fill itself, after
// which nothing reads the temporary and dead-code elimination removes it.
#include "CopyForwarding.h"

#include "../Counters.h"
#include "../Rewriting.h"
#include "fixopt/Analysis/Pointer/MemoryModel.h"
#include "fixopt/Analysis/Remarks.h"
#include "fixopt/Transform/Passes.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;

namespace fixopt {

static constexpr unsigned MaxDistance = 64;

namespace {

/// \p Copy reads what \p Fill has written from \p Offset on.
struct Forwarding {
  MemTransferInst *Copy;
  MemIntrinsic *Fill;
  uint64_t Offset;
};

} // namespace

static bool isFill(const Instruction &I) {
  const auto *Block = dyn_cast<MemIntrinsic>(&I);
  if (!Block || Block->isForceInlined())
    return false;
  const auto *Copy = dyn_cast<MemTransferInst>(Block);
  if (!Copy)
    return isa<MemSetInst>(Block);
  const auto *Source =
      dyn_cast<GlobalVariable>(getUnderlyingObject(Copy->getRawSource()));
  return Source && Source->isConstant();
}

/// \p Before has the accesses of the block that precede \p Copy.
static std::optional<Forwarding> findFill(MemTransferInst &Copy,
                                          ArrayRef<Instruction *> Before,
                                          MemoryModel &Memory) {
  std::optional<Place> Written = Place::accessedBy(Copy);
  Address Source = Address::of(Copy.getRawSource(), Copy.getDataLayout());
  if (!Written || !isa<AllocaInst>(Source.Base) || Copy.isForceInlined())
    return std::nullopt;
  Place Read{Source, Written->Size, MemoryLocation::getForSource(&Copy)};
  for (Instruction *Access : reverse(Before.take_back(MaxDistance))) {
    if (std::optional<Place> Whole = Place::accessedBy(*Access);
        Whole && Whole->contains(Read) && isFill(*Access))
      return Forwarding{&Copy, cast<MemIntrinsic>(Access),
                        uint64_t(Read.Offset - Whole->Offset)};
    if (isModSet(Memory.effectOn(*Access, Read)))
      break;
  }
  return std::nullopt;
}

static std::vector<Forwarding> findForwardings(Function &F,
                                               FunctionAnalysisManager &AM) {
  std::vector<Forwarding> Found;
  MemoryModel Memory(F, AM);
  for (unsigned Block : seq(AM.getResult<ControlFlowAnalysis>(F).size())) {
    ArrayRef<Instruction *> Accesses = Memory.accesses(Block);
    for (auto [Position, Access] : enumerate(Accesses))
      if (auto *Copy = dyn_cast<MemTransferInst>(Access))
        if (std::optional<Forwarding> Next =
                findFill(*Copy, Accesses.take_front(Position), Memory);
            Next && shouldRewrite(CSEPass::Name, *Copy))
          Found.push_back(*Next);
  }
  return Found;
}

static void replaceByFill(const Forwarding &Plan) {
  MemTransferInst &Copy = *Plan.Copy;
  IRBuilder<> Builder(&Copy);
  if (auto *Fill = dyn_cast<MemSetInst>(Plan.Fill)) {
    Builder.CreateMemSet(Copy.getRawDest(), Fill->getValue(), Copy.getLength(),
                         Copy.getDestAlign());
  } else {
    auto &First = *cast<MemTransferInst>(Plan.Fill);
    Builder.CreateMemCpy(
        Copy.getRawDest(), Copy.getDestAlign(),
        Builder.CreateConstGEP1_64(Builder.getInt8Ty(), First.getRawSource(),
                                   Plan.Offset),
        commonAlignment(First.getSourceAlign().valueOrOne(), Plan.Offset),
        Copy.getLength());
  }
  eraseInstructions(&Copy);
}

bool forwardCopies(Function &F, FunctionAnalysisManager &AM) {
  // Each round passes one temporary of a chain.
  constexpr unsigned MaxRounds = 4;
  unsigned Rounds = 0;
  for (; Rounds < MaxRounds && any_of(F.getEntryBlock(), IsaPred<AllocaInst>);
       ++Rounds) {
    std::vector<Forwarding> Plans = findForwardings(F, AM);
    if (Plans.empty())
      break;
    for (const Forwarding &Plan : Plans) {
      remarkApplied(CSEPass::Name, "Forwarded", *Plan.Copy,
                    "wrote known bytes instead of copying them");
      replaceByFill(Plan);
    }
  }
  return Rounds > 0;
}

} // namespace fixopt
