// fixopt-assert-facts: makes the program check, as it runs, every constant,
// interval and relation that the analyses claim.
#include "Assertions.h"

#include "Analysis/Value/Implications.h"
#include "fixopt/Analysis/Interprocedural/ProgramConstants.h"
#include "fixopt/Analysis/Interprocedural/ProgramIntervals.h"
#include "fixopt/Analysis/Pointer/PointsToCache.h"
#include "fixopt/Analysis/SourceNames.h"
#include "fixopt/Analysis/Value/Constants.h"
#include "fixopt/Analysis/Value/Relations.h"
#include "fixopt/Transform/Passes.h"
#include "llvm/Analysis/TargetLibraryInfo.h"
#include "llvm/IR/Module.h"

using namespace llvm;

namespace fixopt {

static cl::opt<bool> BreakSums(
    "fixopt-assert-broken-sums", cl::Hidden,
    cl::desc("Test the check: assert what a wrong transfer function claims"));

namespace {

/// Forgets that unsigned sums wrap. Only this pass can use it.
struct CheckedIntervals : IntervalDomain {
  Interval transfer(Instruction &I, ArrayRef<Interval> Operands) const {
    if (BreakSums && I.getOpcode() == Instruction::Add)
      return applyBinary(Instruction::Add, Operands[0], Operands[1],
                         {false, /*Unsigned=*/true});
    return IntervalDomain::transfer(I, Operands);
  }
};

struct Claim {
  Instruction *Before;
  /// Null for the claim that the place is never reached.
  Value *Subject;
  Constant *Exactly;
  Interval Within;
  std::string Text;
};

class ClaimCollector {
public:
  ClaimCollector(const ControlFlow &Flow, std::vector<Claim> &Claims)
      : Flow(Flow), Names(Flow.function()), Claims(Claims) {}

  template <class Domain> void collect(const SparseValues<Domain> &Facts) {
    for (Argument &Parameter : Flow.function().args())
      add(positionAfter(Parameter), Parameter, Facts.of(&Parameter));
    for (auto [Index, Block] : enumerate(Flow.blocks())) {
      if (!Facts.reaches(Index)) {
        if (Block->getFirstInsertionPt() != Block->end())
          Claims.push_back({&*Block->getFirstInsertionPt(),
                            nullptr,
                            nullptr,
                            {},
                            "this place is unreachable"});
        continue;
      }
      for (Instruction &I : *Block) {
        if (Domain::tracks(I.getType()))
          add(positionAfter(I), I, Facts.of(&I));
        if (isa<PHINode, ReturnInst>(I) || I.isEHPad())
          continue;
        for (Use &U : I.operands())
          if (isa<Instruction, Argument>(U) && !isa<SelectInst>(I) &&
              !(Facts.atUse(U) == Facts.of(U)))
            add(&I, *U, Facts.atUse(U));
      }
    }
  }

  void collectRelations(const SparseValues<IntervalDomain> &Ranges) {
    Relations Prover(Ranges);
    for (auto [Index, Block] : enumerate(Flow.blocks()))
      for (Instruction &I : *Block)
        if (auto *Compare = dyn_cast<ICmpInst>(&I);
            Compare && Ranges.reaches(Index) && !Ranges.of(&I).single())
          if (std::optional<bool> Outcome = Prover.decide(*Compare))
            add(positionAfter(I), I,
                ConstantValue(ConstantInt::getBool(I.getType(), *Outcome)));
  }

  void collectImplications() {
    Implications Branches(Flow);
    for (BasicBlock *Block : Flow.blocks())
      for (Instruction &I : *Block)
        if (isa<CmpInst>(I) && I.getType()->isIntegerTy())
          if (std::optional<bool> Outcome = Branches.decide(cast<CmpInst>(I)))
            add(positionAfter(I), I,
                ConstantValue(ConstantInt::getBool(I.getType(), *Outcome)));
  }

private:
  void add(Instruction *Before, Value &V, const ConstantValue &Fact) {
    if (Before && Fact.element())
      Claims.push_back({Before,
                        &V,
                        *Fact.element(),
                        {},
                        Names.of(&V) + " = " + Names.of(*Fact.element())});
  }
  void add(Instruction *Before, Value &V, const Interval &Fact) {
    if (Before && !Fact.isEmpty() && !Fact.isFull())
      Claims.push_back(
          {Before, &V, nullptr, Fact, Names.of(&V) + " in " + Fact.toString()});
  }

  const ControlFlow &Flow;
  SourceNames Names;
  std::vector<Claim> &Claims;
};

} // namespace

static Value *buildEquality(IRBuilderBase &Builder, Value *V, Value *Known) {
  Type *Kind = V->getType();
  Value *Holds = Builder.getTrue();
  if (Kind->isAggregateType()) {
    for (unsigned Index = 0;
         Index < (Kind->isStructTy() ? Kind->getStructNumElements()
                                     : Kind->getArrayNumElements());
         ++Index)
      Holds = Builder.CreateAnd(
          buildEquality(Builder, Builder.CreateExtractValue(V, Index),
                        Builder.CreateExtractValue(Known, Index)),
          Holds);
    return Holds;
  }
  if (isa<UndefValue>(Known) || Kind->isScalableTy())
    return Holds;
  if (Kind->isFPOrFPVectorTy()) {
    Type *Bits = Builder.getIntNTy(Kind->getPrimitiveSizeInBits());
    return Builder.CreateICmpEQ(Builder.CreateBitCast(V, Bits),
                                Builder.CreateBitCast(Known, Bits));
  }
  Holds = Builder.CreateICmpEQ(V, Known);
  return Kind->isVectorTy() ? Builder.CreateAndReduce(Holds) : Holds;
}

static void assertClaim(const Claim &C) {
  IRBuilder<> Builder(C.Before);
  Value *Holds = C.Exactly ? buildEquality(Builder, C.Subject, C.Exactly)
                           : Builder.getFalse();
  for (Interval::Range R : C.Within.ranges(/*IsSigned=*/false)) {
    Type *Kind = C.Subject->getType();
    Value *Distance =
        Builder.CreateSub(C.Subject, ConstantInt::get(Kind, uint64_t(R.Low)));
    Holds = Builder.CreateOr(
        Builder.CreateICmpULE(Distance,
                              ConstantInt::get(Kind, uint64_t(R.High - R.Low))),
        Holds);
  }
  insertAssertion(Builder, Holds, C.Text);
}

bool AssertFactsPass::transform(Module &M, ModuleAnalysisManager &AM) {
  FunctionAnalysisManager &Functions = functionAnalyses(M, AM);
  ConstantsByValue Known = findProgramConstants(ProgramModel(M));
  ProgramIntervals Ranges(CallGraph(M),
                          *PointsTo::compute(M, chosenPointsTo()));
  std::vector<Claim> Claims;
  for (Function &F : M) {
    if (F.isDeclaration() || F.isPresplitCoroutine() ||
        F.hasFnAttribute(Attribute::Naked))
      continue;
    const ControlFlow &Flow = Functions.getResult<ControlFlowAnalysis>(F);
    ClaimCollector Collector(Flow, Claims);
    Collector.collect(Constants(
        Flow,
        domainWith(Known, &Functions.getResult<TargetLibraryAnalysis>(F))));
    Collector.collect(FunctionValues<CheckedIntervals>(
        Flow, CheckedIntervals{Ranges.domain()}));
    Collector.collectRelations(Intervals(Flow, Ranges.domain()));
    Collector.collectImplications();
  }
  for_each(Claims, assertClaim);
  return !Claims.empty();
}

} // namespace fixopt
