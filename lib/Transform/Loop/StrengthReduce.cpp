// fixopt-strength-reduce: running addresses, tabulated polynomials, wide
// counters, exit tests without the counter, and Horner form.
#include "Expansion.h"
#include "LoopForm.h"
#include "Tabulation.h"

#include "../Counters.h"
#include "Analysis/Semantics/ReturnsTwice.h"
#include "fixopt/Analysis/Remarks.h"
#include "fixopt/Transform/Passes.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/Transforms/Utils/BasicBlockUtils.h"
#include "llvm/Transforms/Utils/Local.h"

using namespace llvm;

namespace fixopt {
namespace {

/// Each running value holds a register for the whole loop.
constexpr unsigned MaxRunningValues = 6;

class LoopReducer {
public:
  /// \p Own has the blocks that are in no inner loop, in order.
  LoopReducer(NaturalLoop Loop, ArrayRef<unsigned> Own)
      : Loop(Loop), Own(Own), Values(Loop), Tables(Values) {}

  bool run() {
    for (auto &[I, Table] : findCostlyValues())
      reduce(*I, Table);
    if (Replaced.empty())
      return false;
    // Evolutions are cached by pointer, so erasing has to wait.
    for (unsigned Block : Own)
      if (std::optional<ExitCount> Exit =
              Loop.isExiting(Block) ? Values.exitCount(Loop.flow().block(Block))
                                    : std::nullopt;
          Exit && Exit->Test->hasOneUse())
        if (!testRunningAddress(*Exit))
          testWideCounter(*Exit);
    SmallVector<WeakTrackingVH> Dead(Replaced.begin(), Replaced.end());
    RecursivelyDeleteTriviallyDeadInstructionsPermissive(Dead);
    DeleteDeadPHIs(Loop.header());
    return true;
  }

private:
  struct Running {
    Evolution Table;
    Type *Kind;
    /// Where the address it replaced was in bounds and accessed, or null.
    Instruction *Access;
  };

  static bool isCostly(const Instruction &I) {
    const auto *Step = dyn_cast<GetElementPtrInst>(&I);
    return Step ? !Step->hasAllConstantIndices()
                : isa<SExtInst, ZExtInst>(I) ||
                      I.getOpcode() == Instruction::Mul ||
                      I.getOpcode() == Instruction::Shl;
  }

  /// The induction variables that take more than additions to compute, and that
  /// something other than another of them uses.
  SmallVector<std::pair<Instruction *, Evolution>> findCostlyValues() {
    const ControlFlow &Flow = Loop.flow();
    SetVector<Instruction *> Costly;
    for (unsigned Block : Own)
      for (Instruction &I : *Flow.block(Block)) {
        if (isa<PHINode>(I) ||
            (!isCostly(I) && none_of(I.operands(), [&](Value *Operand) {
              return Costly.contains(dyn_cast<Instruction>(Operand));
            })))
          continue;
        std::optional<Evolution> Table = Values.evolutionOf(&I);
        if (Table && Table->size() > 1 &&
            Tables.isExpandable(*Table, I.getType()))
          Costly.insert(&I);
      }
    SmallVector<std::pair<Instruction *, Evolution>> Roots;
    for (Instruction *I : Costly)
      if (any_of(I->users(), [&](User *U) {
            return !Costly.contains(cast<Instruction>(U));
          }))
        Roots.emplace_back(I, *Values.evolutionOf(I));
    return Roots;
  }

  void reduce(Instruction &I, const Evolution &Table) {
    // A new running value is paid for on every trip.
    if (Tables.phisNeeded(Table, I.getType()) > 0 &&
        (!Loop.alwaysPasses(Loop.flow().index(I)) ||
         NewValues++ >= MaxRunningValues))
      return;
    if (!shouldRewrite(StrengthReducePass::Name, I))
      return;
    remarkApplied(StrengthReducePass::Name, "Reduced", I,
                  I.getType()->isPointerTy()
                      ? "turned an address computation into a running address"
                  : isa<CastInst>(I) ? "widened a counter"
                                     : "tabulated a polynomial of degree " +
                                           Twine(Table.size() - 1));
    auto *Step = dyn_cast<GetElementPtrInst>(&I);
    auto Access = find_if(I.users(), [&](User *U) {
      return getLoadStorePointerOperand(U) == &I &&
             cast<Instruction>(U)->getParent() == I.getParent();
    });
    bool IsAccessed = Step && Step->isInBounds() && Access != I.user_end() &&
                      Loop.alwaysPasses(Loop.flow().index(I));
    Made.push_back({Table, I.getType(),
                    IsAccessed ? cast<Instruction>(*Access) : nullptr});
    I.replaceAllUsesWith(Tables.tabulate(Table, I.getType(), I));
    Replaced.insert(&I);
  }

  /// Whether only the test, and what is replaced, still depend on the counter.
  bool onlyCounts(const ExitCount &Exit) const {
    auto *Counter = dyn_cast<Instruction>(Exit.Counter);
    if (Counter && !isa<PHINode>(Counter))
      Counter = dyn_cast<Instruction>(Counter->getOperand(0));
    if (!isa_and_nonnull<PHINode>(Counter))
      return false;
    SmallSetVector<Instruction *, 16> Dependents;
    Dependents.insert(Counter);
    for (unsigned Next = 0; Next < Dependents.size(); ++Next)
      for (User *U : Dependents[Next]->users()) {
        auto *I = cast<Instruction>(U);
        if (I == Exit.Test)
          continue;
        if (!wouldInstructionBeTriviallyDead(I) || Dependents.size() > 200)
          return false;
        Dependents.insert(I);
      }
    return true;
  }

  /// How often the test lets the loop go on, in the preheader.
  Value *buildCount(const ExitCount &Exit, IntegerType *Wide) {
    if (Exit.Constant)
      return ConstantInt::get(Wide, *Exit.Constant);
    assert(AbsoluteValue(Exit.Step) == 1 && "the count is the distance");
    Type *Narrow = Exit.Counter->getType();
    IRBuilder<> Builder(Loop.preheader()->getTerminator());
    Value *Start = Tables.invariant(Exit.Start, Narrow),
          *End = Tables.invariant(Exit.End, Narrow);
    Value *Count = Exit.Step > 0 ? Builder.CreateSub(End, Start)
                                 : Builder.CreateSub(Start, End);
    if (CmpInst::isStrictPredicate(Exit.Predicate) ||
        Exit.Predicate == CmpInst::ICMP_NE)
      Count = Builder.CreateZExt(Count, Wide);
    else
      Count = Builder.CreateAdd(Builder.CreateZExt(Count, Wide),
                                ConstantInt::get(Wide, 1));
    if (Exit.Predicate == CmpInst::ICMP_NE)
      return Count;
    return Builder.CreateSelect(Builder.CreateICmp(Exit.Predicate, Start, End),
                                Count, ConstantInt::get(Wide, 0));
  }

  /// The running value meets its last value first on the last trip only if its
  /// step is not zero and it cannot go all the way round.
  bool canStandIn(const Running &R, const ExitCount &Exit) const {
    unsigned Width = arithmeticWidth(R.Kind, Exit.Test->getDataLayout());
    unsigned CounterWidth = Exit.Counter->getType()->getIntegerBitWidth();
    int64_t Step = R.Table.size() == 2
                       ? R.Table[1].truncated(Width).asConstant().value_or(0)
                       : 0;
    if (Step == 0 || !R.Kind->isPointerTy() || CounterWidth > Width)
      return false;
    unsigned CountWidth =
        Exit.Constant ? bit_width(*Exit.Constant) : CounterWidth + 1;
    return CountWidth + bit_width(AbsoluteValue(Step)) < Width ||
           (R.Access && Loop.exitingBlocks().size() == 1 &&
            Loop.hasOnlyVisibleExits());
  }

  void replaceTest(const ExitCount &Exit, CmpInst::Predicate GoesOn,
                   Value *Counter, Value *Limit) {
    assert(Exit.Test->hasOneUse() && "only the exit's branch sees the test");
    bool OnTrue = Loop.contains(Exit.Test->user_back()->getSuccessor(0));
    IRBuilder<> Builder(Exit.Test->user_back());
    Builder.SetCurrentDebugLocation(Exit.Test->getDebugLoc());
    Exit.Test->replaceAllUsesWith(Builder.CreateICmp(
        OnTrue ? GoesOn : CmpInst::getInversePredicate(GoesOn), Counter, Limit,
        "more"));
    Replaced.insert(Exit.Test);
  }

  bool testRunningAddress(const ExitCount &Exit) {
    if (!Exit.Counter->getType()->isIntegerTy() ||
        (!Exit.Constant && AbsoluteValue(Exit.Step) != 1) || !onlyCounts(Exit))
      return false;
    auto *R = find_if(Made, [&](const Running &Candidate) {
      return canStandIn(Candidate, Exit);
    });
    if (R == Made.end())
      return false;
    // At the bottom, the address of the next trip is at hand anyway.
    Instruction &Branch = *Exit.Test->user_back();
    Evolution Tested = R->Table;
    if (Branch.getParent() == Loop.latch())
      Tested[0] = Tested[0] + Tested[1];
    // The address gains a branch, so it must not be poison.
    bool IsDefined =
        (R->Access && Loop.flow().isAvailableAt(R->Access, Branch)) ||
        all_of(Tested[0].terms(), [&](const Polynomial::Term &T) {
          return all_of(T.first, [&](unsigned Symbol) {
            return isGuaranteedNotToBeUndefOrPoison(Values.symbol(Symbol).V);
          });
        });
    if (!IsDefined || !shouldRewrite(StrengthReducePass::Name, *Exit.Test))
      return false;
    Value *Start = Tables.invariant(Tested[0], R->Kind);
    auto *Wide =
        cast<IntegerType>(Branch.getDataLayout().getIndexType(R->Kind));
    IRBuilder<> Builder(Loop.preheader()->getTerminator());
    Value *Count = buildCount(Exit, Wide);
    Value *End = Builder.CreatePtrAdd(
        Start, Builder.CreateMul(Count, Tables.invariant(Tested[1], Wide)),
        "end");
    remarkApplied(StrengthReducePass::Name, "Counter", *Exit.Test,
                  "removed a counter by testing an address");
    replaceTest(Exit, CmpInst::ICMP_NE,
                Tables.tabulate(Tested, R->Kind, Branch), End);
    return true;
  }

  void testWideCounter(const ExitCount &Exit) {
    if (!Exit.Counter->getType()->isIntegerTy() || !onlyCounts(Exit))
      return;
    for (Extension How : {Extension::Signed, Extension::Unsigned}) {
      if (How == Extension::Signed ? CmpInst::isUnsigned(Exit.Predicate)
                                   : CmpInst::isSigned(Exit.Predicate))
        continue;
      std::optional<Evolution> Counter = Values.evolutionOf(Exit.Counter, How),
                               Limit = Values.evolutionOf(Exit.Limit, How);
      for (const Running &R : Made)
        if (Counter && Limit && R.Kind->isIntegerTy() &&
            R.Kind->getIntegerBitWidth() >
                Exit.Counter->getType()->getIntegerBitWidth() &&
            Tables.phisNeeded(*Counter, R.Kind) == 0 &&
            shouldRewrite(StrengthReducePass::Name, *Exit.Test))
          return replaceTest(
              Exit, Exit.Predicate,
              Tables.tabulate(*Counter, R.Kind, *Exit.Test->user_back()),
              Tables.invariant(Limit->front(), R.Kind));
    }
  }

  NaturalLoop Loop;
  ArrayRef<unsigned> Own;
  Induction Values;
  Tabulator Tables;
  SmallVector<Running> Made;
  SmallSetVector<Instruction *, 8> Replaced;
  unsigned NewValues = 0;
};

} // namespace

Change StrengthReducePass::transform(Function &F, FunctionAnalysisManager &AM) {
  Change Total = changeIf(normaliseLoops(F, AM, Name), Change::Blocks);
  const ControlFlow &Flow = AM.getResult<ControlFlowAnalysis>(F);
  std::vector<SmallVector<unsigned, 2>> Own(Flow.size());
  for (unsigned Block = 0; Block < Flow.size(); ++Block)
    if (unsigned Header = Flow.loops().loopOf(Block); Header != NoNode)
      Own[Header].push_back(Block);
  // Inner loops first: their start values are work for the loop around them.
  if (!mayResumeTwice(F))
    for (unsigned Header : reverse(Flow.loops().headers()))
      if (NaturalLoop Loop(Flow, Header); Loop.preheader() && Loop.latch())
        Total |= changeIf(LoopReducer(Loop, Own[Header]).run());
  return Total |= changeIf(applyHornerForm(Flow, Name));
}

} // namespace fixopt
