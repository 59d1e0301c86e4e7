// Lifting of sequences and branches.
#include "Lifter.h"

#include "ExactArithmetic.h"
#include "Rotation.h"
#include "Screening.h"
#include "fixopt/Analysis/Nest/Polyhedra.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/IR/PatternMatch.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;
using namespace llvm::PatternMatch;

namespace fixopt {

/// Bounds the work on a condition whose parts are shared many times over.
static constexpr size_t MaxConstraints = 64;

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

/// Whether \p N sweeps over the same elements in each iteration of the loop at
/// \p Header, under a condition that has no model.
static bool hasConditionalSweep(const Nest &N, const BasicBlock *Header) {
  return any_of(N.Statements, [&](const Nest::Statement &S) {
    return !S.Conditions.empty() && N.Arrays[S.Target.Array].Base &&
           !S.Counters.empty() &&
           any_of(drop_end(S.Counters), [&](unsigned Counter) {
             return N.Symbols[Counter].Header == Header &&
                    !S.Target.Offset.degreeIn(Counter);
           });
  });
}

/// Phases multiply the statements, so they are the second choice: for a nest
/// that has no model without them, and for the sweeps of `if (t % 2) ... else`,
/// which would otherwise both seem to run in every iteration.
static bool mayGainFromPhases(ArrayRef<NaturalLoop> Loops, const Nest *Plain) {
  for (const NaturalLoop &Loop : Loops)
    for (unsigned Member : Loop.members()) {
      const ControlFlow &Flow = Loop.flow();
      if (!Flow.loops().isHeader(Member) ||
          (Plain && !hasConditionalSweep(*Plain, Flow.block(Member))))
        continue;
      Influence Found = influenceOfRotation({Flow, Member});
      if (Plain ? Found.OnInnerLoop : bool(Found))
        return true;
    }
  return false;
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
        !isa<BranchInst, InvokeInst>(Loop.entering()->getTerminator()))
      return Refusal{Loop.header()->getTerminator(),
                     "the loop has more than one way in or out"};
    for (BasicBlock *Between = N.Exit; Between && Between != Loop.header();
         Between = Between->getSingleSuccessor())
      N.Blocks.push_back(Between);
    append_range(N.Blocks, Loop.blocks());
    N.Exiting = Test->getParent();
    N.Exit = blockAfter(Loop, *Test);
  }
  if (std::optional<Refusal> Early = screenBlocks(N.Blocks))
    return *Early;
  N.First = Loops.front().header();
  N.Entering = Loops.front().entering();
  auto Lift = [&](Nest &Model, bool MayUsePhases) {
    Lifter Stages(Model, Loops.front().flow(), After, Aliases, Options,
                  MayUsePhases);
    return Stages.run() ? std::nullopt : std::optional(Stages.Failure);
  };
  Nest InPhases = N;
  std::optional<Refusal> Failure = Lift(N, /*MayUsePhases=*/false);
  if (mayGainFromPhases(Loops, Failure ? nullptr : &N)) {
    std::optional<Refusal> Second = Lift(InPhases, /*MayUsePhases=*/true);
    if (any_of(InPhases.Symbols,
               [](const Nest::Symbol &S) { return S.Period > 1; })) {
      if (!Second)
        return InPhases;
      if (Failure)
        return *Second;
    }
  }
  if (Failure)
    return *Failure;
  return N;
}

bool Lifter::fail(const Instruction &At, const Twine &Why) {
  if (!Failure.At)
    Failure = {Forms.originalOf(&At), Why.str()};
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
    auto *Branch = cast<BranchInst>(Block->getTerminator());
    From = Block;
    if ((Block = Block->getUniqueSuccessor()))
      continue;
    if (!(Block = liftFork(*Branch, From)))
      return false;
  }
  return true;
}

bool Lifter::isLinear(const Polynomial &P, Grounds &Given) const {
  for (const Polynomial::Term &T : P.terms()) {
    if (T.first.size() < 2)
      continue;
    if (N.hasCounter(Polynomial::of(T)))
      return false;
    for (int Sign : {1, -1})
      if (!Given.addIfAny(N.premisesFor(Polynomial::of({T.first, Sign}) +
                                            MaxProductInDomain,
                                        {}, Nest::Purpose::NoWrap)))
        return false;
  }
  return true;
}

/// Adds a condition to the domain, if it is a conjunction of affine ones, and
/// what that rests on to \p Given.
bool Lifter::addGuard(Value *Condition, bool Holds, Grounds &Given,
                      unsigned Levels) {
  Value *A, *B;
  if (Holds ? match(Condition, m_LogicalAnd(m_Value(A), m_Value(B)))
            : match(Condition, m_LogicalOr(m_Value(A), m_Value(B))))
    return Levels && Here.Domain.size() < MaxConstraints &&
           addGuard(A, Holds, Given, Levels - 1) &&
           addGuard(B, Holds, Given, Levels - 1);
  auto *Compare = dyn_cast<ICmpInst>(Condition);
  if (!Compare || !Compare->getOperand(0)->getType()->isIntegerTy() ||
      any_of(Compare->operands(), [&](Value *V) {
        return isa<LoadInst>(V) && !Forms.invariantValue(V) && !GuardsLoop;
      }))
    return false;
  CmpInst::Predicate Predicate =
      Holds ? Compare->getPredicate() : Compare->getInversePredicate();
  bool IsSigned = !CmpInst::isUnsigned(Predicate) || Compare->hasSameSign();
  // A hash of the counters overflows whatever its flags say, and programs that
  // test its sign work. So a side that multiplies is tested to fit in an int.
  auto Multiplies = [](const Polynomial::Term &T) {
    return T.first.size() > 1 || (!T.first.empty() && std::abs(T.second) > 1);
  };
  auto SideOf = [&](Value *V) {
    std::optional<AffineForm> Form = Forms.exactly(V, IsSigned);
    if (!Form || GuardsLoop || none_of(Form->Number.terms(), Multiplies))
      return Form;
    Form->IsExact = false;
    return Forms.exactly(std::move(*Form), Type::getInt32Ty(V->getContext()),
                         /*IsSigned=*/true, Here);
  };
  std::optional<AffineForm> Left = SideOf(Compare->getOperand(0));
  std::optional<AffineForm> Right =
      Left ? SideOf(Compare->getOperand(1)) : std::nullopt;
  if (!Right)
    return false;
  Given.add(Left->Given);
  Given.add(Right->Given);
  Polynomial Gap = Left->Number - Right->Number;
  if (!isLinear(Gap, Given))
    return false;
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
        !(Right->Number.isZero() && GuardsLoop &&
          Given.addIfAny(N.premisesFor(Gap, Here, Nest::Purpose::Sign))))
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
  if (Grounds Given; addGuard(Branch.getCondition(), Holds, Given)) {
    Forms.adopt(Given);
  } else {
    Here.Domain.truncate(Outer.get().Domain.size());
    Forms.forget();
    if (Options.KeepsInvariantConditions &&
        Forms.canBeInvariant(Branch.getCondition()))
      Forms.hoist(Branch.getCondition());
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

/// A rotated loop is skipped if it would not run, and a phi then merges the
/// start of a recurrence with its end:
///
///   s = start; if (guard) { do s = next; while (...); }  use(s);
///
/// Returns the loop's own phi for s, with which \p Phi can share a scalar, or
/// null. It is not enough that the two have the same incoming values. The loop
/// must run exactly when \p Phi takes its value from the guarded side, so it is
/// sought among the dominators of that side.
PHINode *Lifter::recurrenceMergedBy(PHINode &Phi, BasicBlock &Guard) const {
  if (Phi.getNumIncomingValues() != 2 || Phi.getBasicBlockIndex(&Guard) < 0)
    return nullptr;
  unsigned Guarded = Phi.getIncomingBlock(0) == &Guard,
           Top = Flow.index(&Guard);
  Value *Skipped = Phi.getIncomingValue(1 - Guarded),
        *Last = Phi.getIncomingValue(Guarded);
  if (auto *Single = dyn_cast<PHINode>(Last);
      Single && Single->getNumIncomingValues() == 1)
    Last = Single->getIncomingValue(0);
  BasicBlock *Side = Phi.getIncomingBlock(Guarded);
  if (!Flow.reaches(Side) ||
      !Flow.dominators().dominates(Top, Flow.index(Side)))
    return nullptr;
  for (unsigned Header = Flow.index(Side); Header != Top;
       Header = Flow.dominators().parent(Header)) {
    if (!Flow.loops().isHeader(Header) ||
        Flow.loops().parent(Header) != Flow.loops().loopOf(Top))
      continue;
    NaturalLoop Loop(Flow, Header);
    BranchInst *Test = onlyExit(Loop);
    if (!Loop.entering() || !Test || Test->getParent() != Loop.latch())
      continue;
    for (PHINode &Carrier : Loop.header()->phis())
      if (!Started.count(&Carrier) &&
          Carrier.getIncomingValueForBlock(Loop.entering()) == Skipped &&
          Carrier.getIncomingValueForBlock(Loop.latch()) == Last)
        return &Carrier;
  }
  return nullptr;
}

/// Each statement under a condition evaluates it anew. Fast-math flags let two
/// copies of an operation give different results, so that both arms might run,
/// or neither. Such a condition is computed once, into a scalar.
bool Lifter::decideOnce(Value *Condition) {
  auto Known = Expressions.find(Condition);
  if (Known == Expressions.end() || Forms.isInvariant(Condition))
    return true;
  Statement Test;
  Test.Value = Known->second;
  if (none_of(N.expressionsOf(Test), [&](unsigned Index) {
        const Nest::Expression &E = N.Expressions[Index];
        auto *Real = E.What == Nest::Expression::Operation &&
                             !isa<FCmpInst, SelectInst>(E.V)
                         ? dyn_cast<FPMathOperator>(E.V)
                         : nullptr;
        return Real && (Real->hasAllowReassoc() || Real->hasAllowContract() ||
                        Real->hasAllowReciprocal() || Real->hasApproxFunc());
      }))
    return true;
  Access Outcome = N.cellOf(addScalar(*Condition, Here.Counters));
  if (!addWrite(Outcome, Condition))
    return false;
  Expressions[Condition] = addRead(Outcome);
  return true;
}

BasicBlock *Lifter::liftFork(BranchInst &Branch, BasicBlock *&From) {
  if (BasicBlock *Taken = takenInPhase(Branch))
    return Taken;
  unsigned Index = After.parent(Flow.index(Branch));
  if (Index >= Flow.size() || Flow.loops().isHeader(Index))
    return fail(Branch, "its branches are not nested"), nullptr;
  BasicBlock *Join = Flow.block(Index);
  From = nullptr;
  // An inner branch may end at the same place as an outer one.
  for (PHINode &Phi : Join->phis()) {
    if (MergedWith.count(&Phi) || Forms.standIn(&Phi))
      continue;
    PHINode *Carrier = recurrenceMergedBy(Phi, *Branch.getParent());
    unsigned Scalar = addScalar(Carrier ? *Carrier : Phi, Here.Counters);
    MergedWith[&Phi] = (Carrier ? Started[Carrier] : Merges[&Phi]) = Scalar;
    if (Carrier && !addWrite(N.cellOf(Scalar),
                             Phi.getIncomingValueForBlock(Branch.getParent())))
      return nullptr;
  }
  // A scalar that holds the condition is set here, so it serves only the arms.
  Value *Condition = Branch.getCondition();
  unsigned AsWritten = Expressions.lookup_or(Condition, NoNode);
  bool IsLifted = decideOnce(Condition) && liftArm(Branch, true, Join) &&
                  liftArm(Branch, false, Join);
  if (AsWritten != NoNode)
    Expressions[Condition] = AsWritten;
  return IsLifted ? Join : nullptr;
}

} // namespace fixopt
