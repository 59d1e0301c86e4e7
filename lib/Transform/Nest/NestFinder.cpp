#include "NestFinder.h"

#include "Analysis/Semantics/ReturnsTwice.h"
#include "Transform/Nest/Emission/ScalarExpansion.h"
#include "fixopt/Analysis/Nest/Lifting.h"
#include "llvm/ADT/SetOperations.h"
#include "llvm/Analysis/AliasAnalysis.h"
#include "llvm/Analysis/TargetTransformInfo.h"
#include "llvm/Analysis/ValueTracking.h"

using namespace llvm;

namespace fixopt {

static constexpr unsigned MaxLoopsInRow = 8;

Freedom freedomOfLoopNest() {
  Freedom Allowed;
  Allowed.Interchange = Allowed.Distribute = Allowed.Tile = Allowed.Jam = true;
  Allowed.Fuse = Allowed.Contract = Allowed.Cache = Allowed.Skew = true;
  Allowed.IsSelective = true;
  return Allowed;
}

// Every transformation makes more code, and keeps scalars in stack slots.
const char *whyNestsStay(const Function &F) {
  if (F.hasOptSize())
    return "the function is optimised for size";
  if (F.isPresplitCoroutine())
    return "the function is a coroutine that is not split yet";
  if (mayResumeTwice(F))
    return "the function calls one that returns twice";
  if (F.getDataLayout().getAllocaAddrSpace())
    return "the stack is in an address space of its own";
  return nullptr;
}

NestFinder::NestFinder(Function &F, FunctionAnalysisManager &AM,
                       Freedom Allowed)
    : F(F), AM(AM), Allowed(Allowed) {
  if (whyNestsStay(F))
    return;
  const ControlFlow &Flow = AM.getResult<ControlFlowAnalysis>(F);
  for (unsigned Header : Flow.loops().headers())
    Waiting.insert(Flow.block(Header));
  this->Allowed.Expand =
      Allowed.Distribute && !Waiting.empty() && mayAllocateWhileRunning(F);
}

void NestFinder::forgetAnalyses() {
  Passed = 0;
  After.reset();
  Names.reset();
}

/// A test of data that stands around a loop, and so may skip it nearly always.
/// New loops would run that loop, and repeat the test in each iteration.
static const Instruction *findTestAroundLoop(const Nest &N,
                                             const ControlFlow &Flow) {
  for (const Nest::Statement &S : N.Statements)
    for (auto [Index, Outcome] : S.Conditions) {
      const Nest::Expression &E = N.Expressions[Index];
      if (S.Counters.empty() || E.What == Nest::Expression::Outside)
        continue;
      auto *Test = dyn_cast_or_null<Instruction>(
          E.What == Nest::Expression::Read ? N.Arrays[E.Cell.Array].Origin
                                           : E.V);
      // "i != k" nearly always holds.
      auto *Compare = dyn_cast_or_null<ICmpInst>(Test);
      if (Compare && Compare->isEquality() &&
          Outcome == (Compare->getPredicate() == CmpInst::ICMP_NE) &&
          all_of(E.Operands, [&](unsigned Operand) {
            return N.Expressions[Operand].What == Nest::Expression::Index;
          }))
        continue;
      BasicBlock *Header = N.Symbols[S.Counters.back()].Header;
      if (Test && Header &&
          !NaturalLoop(Flow, Flow.index(Header)).contains(Test->getParent()))
        return Test;
    }
  return nullptr;
}

std::variant<NestPlan, Refusal>
NestFinder::tryLoops(ArrayRef<NaturalLoop> Loops) {
  if (!After)
    After = postDominance(Loops.front().flow().forward());
  auto Lifted = liftNest(Loops, *After, AM.getResult<AAManager>(F),
                         {Allowed.Unswitch && !Allowed.IsSelective});
  Nest *Model = std::get_if<Nest>(&Lifted);
  if (!Model)
    return std::get<Refusal>(Lifted);
  if (Allowed.IsSelective && !forcedSeed())
    if (const Instruction *Test =
            findTestAroundLoop(*Model, Loops.front().flow()))
      return Refusal{Test, "a test of its data decides whether a loop runs"};
  Freedom Here = Allowed;
  Here.Expand = Here.Expand && !mayRunWithExpansions(Loops.front());
  auto Planned =
      planNest(std::move(*Model), Here, AM.getResult<TargetIRAnalysis>(F),
               Names ? *Names : Names.emplace(F), Loops.size() > 1);
  // Its inner loops have been weighed with it.
  if (Loops.size() == 1 || std::holds_alternative<NestPlan>(Planned))
    for (const NaturalLoop &Loop : Loops)
      for (BasicBlock *Block : Loop.blocks())
        Waiting.erase(Block);
  return Planned;
}

bool NestFinder::isOurs(const NaturalLoop &Loop) const {
  return hasMark(Loop, FallbackMark) ||
         (Allowed.Interchange && Allowed.Tile && hasMark(Loop, OptimizedMark));
}

/// The objects that a loop writes, or with \p Reads those that it reads.
static SmallPtrSet<const Value *, 8> objectsOf(const NaturalLoop &Loop,
                                               bool Reads) {
  SmallPtrSet<const Value *, 8> Objects;
  for (BasicBlock *Block : Loop.blocks())
    for (Instruction &I : *Block)
      if (Reads ? isa<LoadInst>(I) : isa<StoreInst>(I))
        Objects.insert(getUnderlyingObject(getLoadStorePointerOperand(&I)));
  return Objects;
}

/// Loops in a row are taken together for an array that might go. Two nests are
/// also if the second reads what the first writes, which may be more than a
/// cache holds.
bool NestFinder::mayExtend(ArrayRef<NaturalLoop> Row,
                           const NaturalLoop &Next) const {
  if (!Allowed.IsSelective || forcedSeed())
    return true;
  SmallPtrSet<const Value *, 8> Written =
      objectsOf(Row.front(), /*Reads=*/false);
  auto IsNest = [](const NaturalLoop &Loop) {
    return !Loop.flow().loops().isInnermost(Loop.index());
  };
  return any_of(Written,
                [](const Value *Object) {
                  return isa<AllocaInst>(Object) || isNoAliasCall(Object);
                }) ||
         (Row.size() == 1 && IsNest(Row.front()) && IsNest(Next) &&
          set_intersects(Written, objectsOf(Next, /*Reads=*/true)));
}

std::optional<FoundNest> NestFinder::next() {
  if (Waiting.empty())
    return std::nullopt;
  const ControlFlow &Flow = AM.getResult<ControlFlowAnalysis>(F);
  const auto &Headers = Flow.loops().headers();
  while (Passed < Headers.size()) {
    unsigned Header = Headers[Passed++];
    NaturalLoop Loop(Flow, Header);
    if (!Waiting.erase(Loop.header()) ||
        Loop.members().size() > MaxNestBlocks ||
        any_of(Loop.members(), [&](unsigned Member) {
          return Flow.loops().isHeader(Member) && isOurs({Flow, Member});
        }))
      continue;
    SmallVector<NaturalLoop> Row{Loop};
    while (Row.size() < MaxLoopsInRow && Allowed.Fuse)
      if (std::optional<NaturalLoop> Next = nextInRow(Row.back());
          Next && Waiting.contains(Next->header()) && !isOurs(*Next) &&
          mayExtend(Row, *Next))
        Row.push_back(*Next);
      else
        break;
    // A single loop has only the one order.
    size_t Fewest =
        Allowed.IsSelective && !forcedSeed() && Flow.loops().isInnermost(Header)
            ? 2
            : 1;
    for (; Row.size() >= Fewest; Row.pop_back())
      if (auto Outcome = tryLoops(Row);
          Row.size() == 1 || std::holds_alternative<NestPlan>(Outcome))
        return FoundNest{Loop.header(), std::move(Outcome)};
  }
  return std::nullopt;
}

} // namespace fixopt
