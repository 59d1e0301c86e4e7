// Lifting of sequences and branches.
#include "Lifter.h"

#include "fixopt/Analysis/Nest/Polyhedra.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/IR/PatternMatch.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;
using namespace llvm::PatternMatch;

namespace fixopt {

/// The branch by which a loop is left, if there is just one.
static BranchInst *onlyExit(const NaturalLoop &Loop) {
  SmallVector<BasicBlock *, 2> Exiting = Loop.exitingBlocks();
  return Exiting.size() == 1 ? dyn_cast<BranchInst>(Exiting[0]->getTerminator())
                             : nullptr;
}

static BasicBlock *blockAfter(const NaturalLoop &Loop, const BranchInst &Test) {
  return Test.getSuccessor(Loop.contains(Test.getSuccessor(0)));
}

std::optional<NaturalLoop> nextInRow(const NaturalLoop &Loop) {
  const ControlFlow &Flow = Loop.flow();
  BranchInst *Test = onlyExit(Loop);
  BasicBlock *Block = Test ? blockAfter(Loop, *Test) : nullptr;
  while (Block && Block->getSinglePredecessor() &&
         none_of(*Block, [](Instruction &I) {
           return isa<CallBase>(I) && I.mayHaveSideEffects();
         }))
    Block = Block->getSingleSuccessor();
  if (!Block || !Flow.loops().isHeader(Flow.index(Block)))
    return std::nullopt;
  NaturalLoop Next(Flow, Flow.index(Block));
  return Next.entering() && !Next.contains(Loop.header()) ? std::optional(Next)
                                                          : std::nullopt;
}

std::variant<Nest, Refusal> liftNest(ArrayRef<NaturalLoop> Loops,
                                     const Dominance &After, AAResults &Aliases,
                                     LiftOptions Options) {
  Nest N;
  for (const NaturalLoop &Loop : Loops) {
    if (Loop.members().size() > MaxNestBlocks)
      return Refusal{Loop.header()->getTerminator(),
                     "the loop has more than " + std::to_string(MaxNestBlocks) +
                         " blocks"};
    BranchInst *Test = onlyExit(Loop);
    if (!Test || !Loop.entering() ||
        !isa<BranchInst>(Loop.entering()->getTerminator()))
      return Refusal{Loop.header()->getTerminator(),
                     "the loop has more than one way in or out"};
    for (BasicBlock *Between = N.Exit; Between && Between != Loop.header();
         Between = Between->getSingleSuccessor())
      N.Blocks.push_back(Between);
    append_range(N.Blocks, Loop.blocks());
    N.Exiting = Test->getParent();
    N.Exit = blockAfter(Loop, *Test);
  }
  N.First = Loops.front().header();
  N.Entering = Loops.front().entering();
  Lifter Stages(N, Loops.front().flow(), After, Aliases, Options);
  if (!Stages.run())
    return Stages.Failure;
  return N;
}

bool Lifter::fail(const Instruction &At, const Twine &Why) {
  if (!Failure.At)
    Failure = {&At, Why.str()};
  return false;
}

bool Lifter::liftSequence(BasicBlock *Block, BasicBlock *Stop,
                          BasicBlock *&From) {
  while (Block != Stop) {
    if (!is_contained(N.Blocks, Block) || Visited.contains(Block))
      return fail(Block->back(), "its branches are not nested");
    if (unsigned Index = Flow.index(Block); Flow.loops().isHeader(Index)) {
      NaturalLoop Loop(Flow, Index);
      BranchInst *Test = onlyExit(Loop);
      if (!Test || Loop.entering() != From || !Loop.latch())
        return fail(Block->back(), "the loop has more than one way in or out");
      if (!liftLoop(Loop, *Test))
        return false;
      From = Test->getParent();
      Block = blockAfter(Loop, *Test);
      continue;
    }
    if (!liftInstructions(*Block))
      return false;
    auto *Branch = dyn_cast<BranchInst>(Block->getTerminator());
    if (!Branch)
      return fail(Block->back(), "it has a switch, or a call that may throw");
    From = Block;
    if ((Block = Block->getUniqueSuccessor()))
      continue;
    if (!(Block = liftFork(*Branch, From)))
      return false;
  }
  return true;
}

bool Lifter::isLinear(const Polynomial &P) {
  constexpr int64_t Large = int64_t(1) << 40;
  Polynomial Products;
  for (const Polynomial::Term &T : P.terms())
    if (T.first.size() > 1)
      Products = Products + Polynomial::of(T);
  return !N.hasCounter(Products) && N.require(Products + Large, {}) &&
         N.require(Polynomial(Large) - Products, {});
}

/// Adds a condition to the domain, if it is a conjunction of affine ones.
bool Lifter::addGuard(Value *Condition, bool Holds) {
  Value *A, *B;
  if (Holds ? match(Condition, m_LogicalAnd(m_Value(A), m_Value(B)))
            : match(Condition, m_LogicalOr(m_Value(A), m_Value(B))))
    return addGuard(A, Holds) && addGuard(B, Holds);
  auto *Compare = dyn_cast<ICmpInst>(Condition);
  if (!Compare || !Compare->getOperand(0)->getType()->isIntegerTy() ||
      any_of(Compare->operands(), [&](Value *V) {
        return isa<LoadInst>(V) && !Forms.isInvariant(V) && !GuardsLoop;
      }))
    return false;
  CmpInst::Predicate Predicate =
      Holds ? Compare->getPredicate() : Compare->getInversePredicate();
  bool IsSigned = !CmpInst::isUnsigned(Predicate) || Compare->hasSameSign();
  std::optional<Polynomial> Left =
      Forms.exactly(Compare->getOperand(0), IsSigned);
  std::optional<Polynomial> Right =
      Left ? Forms.exactly(Compare->getOperand(1), IsSigned) : std::nullopt;
  if (!Right || !isLinear(*Left - *Right))
    return false;
  Polynomial Gap = *Left - *Right;
  if (Options.KeepsInvariantConditions && !N.hasCounter(Gap))
    return false;
  if (Predicate == CmpInst::ICMP_EQ) {
    Here.Domain.append({Gap, Gap * -1});
  } else if (Predicate != CmpInst::ICMP_NE) {
    Here.Domain.push_back(
        Gap *
            (ICmpInst::isGT(Predicate) || ICmpInst::isGE(Predicate) ? 1 : -1) -
        CmpInst::isStrictPredicate(Predicate));
  } else if (implies(Here.Domain, Gap * -1)) {
    Here.Domain.push_back(Gap * -1 - 1);
  } else {
    // "n != 0" is how an unsigned loop is guarded.
    if (!implies(Here.Domain, Gap) &&
        !(Right->isZero() && GuardsLoop && N.require(Gap, Here)))
      return false;
    Here.Domain.push_back(Gap - 1);
  }
  return true;
}

bool Lifter::liftArm(BranchInst &Branch, bool Holds, BasicBlock *Join) {
  SaveAndRestore Outer(Here);
  BasicBlock *From = Branch.getParent(), *Arm = Branch.getSuccessor(!Holds),
             *Entered = Arm;
  if (Arm == Join && !isa<PHINode>(Join->front()))
    return true;
  while (Entered && Entered != Join &&
         !Flow.loops().isHeader(Flow.index(Entered)))
    Entered = Entered->getSingleSuccessor();
  GuardsLoop = Entered && Entered != Join;
  if (!addGuard(Branch.getCondition(), Holds)) {
    Here.Domain.truncate(Outer.get().Domain.size());
    Forms.forget();
    if (Options.KeepsInvariantConditions)
      Forms.makeInvariant(Branch.getCondition());
    std::optional<unsigned> Condition = expressionOf(Branch.getCondition());
    if (!Condition)
      return fail(Branch, "its condition comes from a loop that has ended");
    Here.Conditions.emplace_back(*Condition, Holds);
  }
  bool IsLifted =
      liftSequence(Arm, Join, From) && (!From || assignPhis(*From, *Join));
  Forms.forget();
  return IsLifted;
}

bool Lifter::assignPhis(BasicBlock &From, BasicBlock &Join) {
  for (PHINode &Phi : Join.phis())
    if (unsigned Scalar = Merges.lookup_or(&Phi, NoNode); Scalar != NoNode)
      if (!addWrite(N.cellOf(Scalar), Phi.getIncomingValueForBlock(&From)))
        return false;
  return true;
}

/// A rotated loop is skipped if it would not run. Where a phi then merges a
/// value's start with its end, one scalar that is set before the guard serves.
bool Lifter::mergesRecurrence(PHINode &Phi, BasicBlock &Guard) {
  if (Phi.getNumIncomingValues() != 2 || Phi.getBasicBlockIndex(&Guard) < 0)
    return false;
  Value *Skipped = Phi.getIncomingValueForBlock(&Guard),
        *Last = Phi.getIncomingValue(Phi.getIncomingBlock(0) == &Guard);
  if (auto *Single = dyn_cast<PHINode>(Last);
      Single && Single->getNumIncomingValues() == 1)
    Last = Single->getIncomingValue(0);
  for (User *U : Last->users()) {
    auto *Carrier = dyn_cast<PHINode>(U);
    unsigned Header = Carrier ? Flow.index(*Carrier) : NoNode;
    if (Header == NoNode || !Flow.loops().isHeader(Header) ||
        Visited.contains(Carrier->getParent()) || Started.count(Carrier))
      continue;
    NaturalLoop Loop(Flow, Header);
    if (Loop.entering() && Loop.latch() &&
        Loop.isExiting(Flow.index(Loop.latch())) &&
        Flow.loops().parent(Header) ==
            Flow.loops().loopOf(Flow.index(&Guard)) &&
        Flow.dominators().dominates(Flow.index(&Guard), Header) &&
        Carrier->getIncomingValueForBlock(Loop.entering()) == Skipped &&
        Carrier->getIncomingValueForBlock(Loop.latch()) == Last) {
      MergedWith[&Phi] = Started[Carrier] = addScalar(*Carrier, Here.Counters);
      return addWrite(N.cellOf(Started[Carrier]), Skipped);
    }
  }
  return false;
}

BasicBlock *Lifter::liftFork(BranchInst &Branch, BasicBlock *&From) {
  unsigned Index = After.parent(Flow.index(Branch));
  if (Index >= Flow.size() || Flow.loops().isHeader(Index))
    return fail(Branch, "its branches are not nested"), nullptr;
  BasicBlock *Join = Flow.block(Index);
  From = nullptr;
  // An inner branch may end at the same place as an outer one.
  for (PHINode &Phi : Join->phis())
    if (!Merges.count(&Phi) && !MergedWith.count(&Phi) &&
        !mergesRecurrence(Phi, *Branch.getParent()))
      MergedWith[&Phi] = Merges[&Phi] = addScalar(Phi, Here.Counters);
  return liftArm(Branch, true, Join) && liftArm(Branch, false, Join) ? Join
                                                                     : nullptr;
}

} // namespace fixopt
