// fixopt-check-elim: removes comparisons that cannot fail, and uses intervals
// to make arithmetic cheaper.
#include "CheckElim.h"

#include "../Counters.h"
#include "Analysis/Value/Implications.h"
#include "Folding.h"
#include "fixopt/Analysis/Remarks.h"
#include "fixopt/Analysis/Value/Relations.h"
#include "llvm/IR/IRBuilder.h"

using namespace llvm;

namespace fixopt {

static bool setNoWrapFlags(Instruction &I,
                           const SparseValues<IntervalDomain> &Ranges,
                           const char *Pass) {
  if (!isa<BinaryOperator>(I) || !isa<OverflowingBinaryOperator>(I) ||
      (I.hasNoSignedWrap() && I.hasNoUnsignedWrap()))
    return false;
  NoWrap Proven = provenNoWrap(cast<BinaryOperator>(I).getOpcode(),
                               Ranges.atUse(I.getOperandUse(0)),
                               Ranges.atUse(I.getOperandUse(1)));
  bool Gains = (Proven.Signed && !I.hasNoSignedWrap()) ||
               (Proven.Unsigned && !I.hasNoUnsignedWrap());
  if (!Gains || !shouldRewrite(Pass, I))
    return false;
  I.setHasNoSignedWrap(I.hasNoSignedWrap() || Proven.Signed);
  I.setHasNoUnsignedWrap(I.hasNoUnsignedWrap() || Proven.Unsigned);
  return true;
}

static std::optional<Instruction::BinaryOps>
unsignedForm(const Instruction &I) {
  switch (I.getOpcode()) {
  case Instruction::SDiv:
    return Instruction::UDiv;
  case Instruction::SRem:
    return Instruction::URem;
  case Instruction::AShr:
    return Instruction::LShr;
  default:
    return std::nullopt;
  }
}

static void dropSign(Instruction &I) {
  Instruction *New = BinaryOperator::Create(
      *unsignedForm(I), I.getOperand(0), I.getOperand(1), "", I.getIterator());
  New->copyIRFlags(&I);
  New->setDebugLoc(I.getDebugLoc());
  New->takeName(&I);
  I.replaceAllUsesWith(New);
  I.eraseFromParent();
}

static Constant *asSingleValue(const Interval &Range, Type *Type) {
  std::optional<APInt> Only = Range.single();
  return Only ? ConstantInt::get(Type, *Only) : nullptr;
}

/// A comparison that several branches share is decided for each on its own.
static void decideSharedTests(const SparseValues<IntervalDomain> &Ranges,
                              const Implications &Branches, FoldingPlan &Plan) {
  const ControlFlow &Flow = Ranges.graph().flow();
  for (auto [Index, Block] : enumerate(Flow.blocks())) {
    auto *Branch = dyn_cast<BranchInst>(Block->getTerminator());
    auto IsTaken = [&, Index = Index](unsigned Next) {
      return Ranges.takesEdge(Index, Next);
    };
    if (!Branch || Flow.successors(Index).size() != 2 ||
        !Ranges.reaches(Index) || !all_of(Flow.successors(Index), IsTaken))
      continue;
    auto *Compare = dyn_cast<CmpInst>(Branch->getCondition());
    if (Compare && Compare->getParent() != Block)
      if (std::optional<bool> Outcome = Branches.decideIn(Index, *Compare))
        Plan.addDeadEdge(Block, Branch->getSuccessor(*Outcome));
  }
}

Change eliminateChecks(Function &F, const SparseValues<IntervalDomain> &Ranges,
                       const char *Pass) {
  assert(&Ranges.graph().flow().function() == &F &&
         "the intervals are those of this function");
  FoldingPlan Plan(Ranges, asSingleValue);
  Change Total = Change::None;
  SmallVector<WeakVH> NeedNoSign;
  {
    Relations Prover(Ranges);
    Implications Branches(Ranges.graph().flow());
    decideSharedTests(Ranges, Branches, Plan);
    for (auto [Index, Block] : enumerate(Ranges.graph().flow().blocks()))
      for (Instruction &I : *Block) {
        if (!Ranges.reaches(Index) || !IntervalDomain::tracks(I.getType()) ||
            Ranges.of(&I).single())
          continue;
        Total |= changeIf(setNoWrapFlags(I, Ranges, Pass));
        if (unsignedForm(I) && all_of(I.operands(), [&](Use &U) {
              return Ranges.atUse(U).isNonNegative();
            }))
          NeedNoSign.emplace_back(&I);
        auto *Compare = dyn_cast<CmpInst>(&I);
        if (!Compare)
          continue;
        std::optional<bool> Outcome = Branches.decide(*Compare);
        if (!Outcome && isa<ICmpInst>(I))
          Outcome = Prover.decide(cast<ICmpInst>(I));
        if (Outcome)
          Plan.add(I, ConstantInt::getBool(I.getType(), *Outcome));
      }
  }
  Total |= Plan.apply(F, Pass);
  for (Value *V : NeedNoSign)
    if (auto *I = cast_or_null<Instruction>(V); I && shouldRewrite(Pass, *I)) {
      remarkApplied(Pass, "Unsigned", *I,
                    "made an operation on non-negative numbers unsigned");
      dropSign(*I);
      Total |= Change::Instructions;
    }
  return Total;
}

Change CheckElimPass::transform(Function &F, FunctionAnalysisManager &AM) {
  return eliminateChecks(
      F, Intervals(AM.getResult<ControlFlowAnalysis>(F), IntervalDomain()),
      Name);
}

} // namespace fixopt
