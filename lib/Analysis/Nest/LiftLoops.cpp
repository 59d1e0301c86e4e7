// Lifting of loops: counters, bounds, and the values that they carry.
#include "Lifter.h"

#include "ExactArithmetic.h"
#include "LoopProperties.h"
#include "fixopt/Analysis/DataFlow/ExpressionTable.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;

namespace fixopt {

static constexpr unsigned MaxLoopDepth = 6;

using Purpose = Nest::Purpose;

/// What the extension \p Operand extends, if it is inside the nest. "i < size"
/// often compares an extended counter, which has no bound yet.
static Value *unextended(Value *Operand, const AffineForms &Forms) {
  return isa<ZExtInst, SExtInst>(Operand) && Forms.isInside(Operand)
             ? cast<Instruction>(Operand)->getOperand(0)
             : Operand;
}

/// Assumes that one operand of the newest loop's test, whose unextended form is
/// \p Form, wraps neither in the first test nor in any after an iteration.
bool Lifter::assumeExactTest(CmpInst::Predicate Predicate, Value *Operand,
                             const AffineForm &Form, bool IsRotated,
                             const Polynomial &Start,
                             const Nest::Context &Around) {
  Value *Narrow = unextended(Operand, Forms);
  bool IsExtended = Narrow != Operand;
  // Pointers into one object are in the order of their signed offsets.
  bool IsSigned = Form.Base || (!CmpInst::isUnsigned(Predicate) &&
                                !(IsExtended && isa<ZExtInst>(Operand)));
  // A negative number that was sign-extended reads as another when unsigned.
  bool IsAlsoSigned = IsExtended && isa<SExtInst>(Operand);
  unsigned Counter = Here.Counters.back();
  auto Fits = [&](const Polynomial &At, const Nest::Context &Where) {
    std::optional<Polynomial> Number =
        exactSubstitute(Form.Number, Counter, At);
    if (!Number)
      return false;
    AffineForm Moved = Form;
    Moved.Number = *Number;
    auto IsExactAs = [&](bool Signed) {
      std::optional<AffineForm> Exact =
          Forms.exactly(Moved, Narrow->getType(), Signed, Where);
      if (Exact)
        Forms.adopt(Exact->Given);
      return Exact.has_value();
    };
    return IsExactAs(IsSigned) &&
           (IsSigned || !IsAlsoSigned || IsExactAs(true));
  };
  return Fits(Start, Around) &&
         Fits(Polynomial::symbol(Counter) + !IsRotated, Here);
}

/// Turns the test "Left Predicate Right" into a bound on the newest counter.
bool Lifter::addBound(CmpInst::Predicate Predicate, Value *Left, Value *Right,
                      bool IsRotated, const Polynomial &Start) {
  if (auto *Least = dyn_cast<MinMaxIntrinsic>(Right);
      Least && Least->isMin() && Forms.isInside(Least) &&
      CmpInst::getStrictPredicate(Predicate) == Least->getPredicate())
    return addBound(Predicate, Left, Least->getLHS(), IsRotated, Start) &&
           addBound(Predicate, Left, Least->getRHS(), IsRotated, Start);
  std::optional<AffineForm> A = Forms.of(unextended(Left, Forms)),
                            B = Forms.of(unextended(Right, Forms));
  if (!A || !B || A->Base != B->Base || Predicate == CmpInst::ICMP_EQ)
    return false;
  // Addresses that may wrap around the end of memory have no order.
  if (A->Base && Predicate != CmpInst::ICMP_NE &&
      !(A->IsInBounds && B->IsInBounds && CmpInst::isUnsigned(Predicate)))
    return false;
  // A failure from here on refuses the nest, so each premise is adopted at
  // once.
  Grounds Given = A->Given;
  Given.add(B->Given);
  if (!isLinear(A->Number - B->Number, Given))
    return false;
  Forms.adopt(Given);
  unsigned Counter = Here.Counters.back();
  Polynomial Room = B->Number - A->Number;
  int64_t Step = Room.coefficientOf(Counter).constantTerm();
  if (Predicate == CmpInst::ICMP_NE
          ? Step > 0
          : ICmpInst::isGT(Predicate) || ICmpInst::isGE(Predicate)) {
    Room = Room * -1;
    Step = -Step;
  }
  Nest::Context Around = Here;
  Around.Counters.pop_back();
  erase_if(Around.Domain,
           [&](const Polynomial &C) { return C.degreeIn(Counter); });
  std::optional<Polynomial> AtStart = exactSubstitute(Room, Counter, Start);
  if (Step >= 0 || !AtStart)
    return false;
  // A test for equality ends the loop only if the counter is sure to hit it.
  if (Predicate == CmpInst::ICMP_NE &&
      any_of(AtStart->terms(),
             [&](const Polynomial::Term &T) { return T.second % Step; }))
    return false;
  int64_t Slack = !CmpInst::isNonStrictPredicate(Predicate);
  // A rotated loop runs an iteration if the test at the end of the one before
  // has passed.
  Here.Domain.push_back(Room - Slack - (IsRotated ? Step : 0));

  // The commonest loop of all, for (i = 0; i < n; i++) in 64 bits, cannot wrap
  // however large n is, since i never passes it. Saying so without the range of
  // n is what lets assumptionsFollowFromAccesses() do without that range.
  const Nest::Symbol &Own = N.Symbols[Counter];
  if (!IsRotated && Left == Own.V && !Own.IsNegated &&
      Left->getType()->isIntegerTy(64) && isOneSymbol(B->Number) &&
      !N.hasCounter(B->Number) && B->IsExact &&
      unextended(Right, Forms) == Right && Start.asConstant() &&
      (Predicate == CmpInst::ICMP_NE
           ? Start.isZero()
           : ICmpInst::isLT(Predicate) && Start.constantTerm() >= 0)) {
    if (!CmpInst::isSigned(Predicate))
      N.assume({{{B->Number, Purpose::UnsignedLimit}}});
    return true;
  }
  return (Predicate != CmpInst::ICMP_NE ||
          N.tryToAssume(*AtStart, Around, Purpose::LoopShape)) &&
         (!IsRotated ||
          N.tryToAssume(*AtStart - Slack - Step, Around, Purpose::LoopShape)) &&
         assumeExactTest(Predicate, Left, *A, IsRotated, Start, Around) &&
         assumeExactTest(Predicate, Right, *B, IsRotated, Start, Around);
}

void Lifter::addIndex(PHINode &Phi, const AffineForm &Form) {
  Expressions[&Phi] =
      N.add({Nest::Expression::Index, Form.Base, Phi.getType(), Form.Number});
}

/// Gives the loop a counter, and forms to its induction variables. Returns the
/// counter's first value.
Polynomial Lifter::addCounter(const NaturalLoop &Loop) {
  struct Variable {
    PHINode *Phi;
    AffineForm Start, Step;
  };
  SmallVector<Variable, 2> Found;
  for (PHINode &Phi : Loop.header()->phis()) {
    Forms.define(&Phi, std::nullopt);
    std::optional<AffineForm> Step =
        Started.count(&Phi) ? std::nullopt : Forms.stepOf(Phi, Loop);
    if (std::optional<AffineForm> Start =
            Step ? Forms.of(Phi.getIncomingValueForBlock(Loop.entering()))
                 : std::nullopt)
      Found.push_back({&Phi, *Start, *Step});
  }
  // Subscripts stay as written if the counter is the variable that counts by
  // one.
  auto *Named = find_if(Found, [&](Variable &V) {
    Grounds Given;
    if (V.Start.Base || (V.Step.Number != 1 && V.Step.Number != -1) ||
        !isLinear(V.Start.Number, Given))
      return false;
    V.Start.Given.add(Given);
    return true;
  });
  bool HasName = Named != Found.end();
  Polynomial Start = HasName ? Named->Start.Number * Named->Step.Number : 0;
  Here.Counters.push_back(
      N.addCounter({HasName ? Named->Phi : nullptr, true, Loop.header(),
                    HasName && Named->Step.Number == -1}));
  Polynomial Trips = Polynomial::symbol(Here.Counters.back()) - Start;
  Here.Domain.push_back(Trips);
  for (const Variable &V : Found) {
    AffineForm Form{V.Start.Number + V.Step.Number * Trips, V.Start.Base,
                    V.Start.IsExact && V.Step.IsExact,
                    V.Start.IsInBounds && V.Step.IsInBounds};
    assert((&V != Named || isModest(Form.Number)) &&
           "the named variable is the counter, or its negation");
    if (!isModest(Form.Number))
      continue;
    Forms.adopt(V.Start.Given);
    Forms.adopt(V.Step.Given);
    Forms.define(V.Phi, Form);
    addIndex(*V.Phi, Form);
  }
  return Start;
}

/// A value that is handed down from loop to loop, like a sum over a whole
/// matrix, stays in one scalar.
unsigned Lifter::scalarFor(PHINode &Phi, const NaturalLoop &Loop) {
  auto *Start =
      dyn_cast<PHINode>(Phi.getIncomingValueForBlock(Loop.entering()));
  unsigned Around = Flow.loops().parent(Flow.index(Loop.header()));
  if (Start && Flow.index(*Start) == Around && Expressions.count(Start)) {
    NaturalLoop Outer(Flow, Around);
    const Nest::Expression &Handed = N.Expressions[Expressions[Start]];
    if (Handed.What == Nest::Expression::Read &&
        count_if(Start->users(),
                 [&](User *U) { return !Outer.isInvariant(U); }) == 1)
      return Handed.Cell.Array;
  }
  return addScalar(Phi, Here.Counters);
}

bool Lifter::liftLoop(const NaturalLoop &Loop, BranchInst &Test) {
  BasicBlock *Header = Loop.header(), *Latch = Loop.latch();
  bool IsRotated = Test.getParent() == Latch;
  auto *Compare = dyn_cast<ICmpInst>(Test.getCondition());
  switch (requestOf(Loop)) {
  case LoopRequest::Pragma:
    return fail(Test, "a loop has a pragma of its own");
  case LoopRequest::Finished:
    return fail(Test, "LLVM has already vectorised a loop");
  case LoopRequest::NoUnrolling:
    N.MayUnroll = false;
    break;
  case LoopRequest::None:
    break;
  }
  if (!Compare || (!IsRotated && Test.getParent() != Header) ||
      Here.Counters.size() == MaxLoopDepth)
    return fail(Test, "a loop does not count up to a limit");
  if (!IsRotated && any_of(*Header, IsaPred<StoreInst>))
    return fail(Test, "a loop's test stores to memory");

  CountedLoop Steps{Here};
  const Nest::Context &Outer = Steps.Outer;
  // The test at the top runs even if the body does not.
  for (Instruction &I : *Header)
    if (!IsRotated)
      Forms.notePlace(I, Uses.size());
  Steps.Start = addCounter(Loop);
  CmpInst::Predicate Predicate = Loop.contains(Test.getSuccessor(0))
                                     ? Compare->getPredicate()
                                     : Compare->getInversePredicate();
  if (Compare->hasSameSign() &&
      Compare->getOperand(0)->getType()->isIntegerTy())
    Predicate = ICmpInst::getSignedPredicate(Predicate);
  if (!addBound(Predicate, Compare->getOperand(0), Compare->getOperand(1),
                IsRotated, Steps.Start))
    return fail(*Compare,
                "a loop's limit is not affine, or its counter may wrap");

  Forms.forget();
  if (IsRotated)
    SureToRun[Here.Counters.back()] = Outer.Domain;

  PhaseList Phases = findPhases(Loop, Steps);
  SmallVector<CarriedValue, 2> Carried;
  {
    SaveAndRestore Inner(Here, Outer);
    for (PHINode &Phi : Header->phis()) {
      if (Expressions.count(&Phi) ||
          (!Phases.empty() && Phases[0].StandIns.count(&Phi)))
        continue;
      bool IsStarted = Started.count(&Phi);
      Carried.emplace_back(&Phi,
                           IsStarted ? Started[&Phi] : scalarFor(Phi, Loop));
      if (!IsStarted &&
          !addWrite(N.cellOf(Carried.back().second),
                    Phi.getIncomingValueForBlock(Loop.entering())))
        return false;
    }
  }
  if (!Phases.empty())
    return liftPhases(Loop, Test, Steps, Phases, Carried);
  if (!liftIteration(Loop, Test, Carried))
    return false;
  // What the phase around this loop fixes is the same after it.
  SmallVector<Instruction *> LiveOuts = liveOutsOf(Loop);
  erase_if(LiveOuts, [&](Instruction *I) {
    Value *Fixed = Forms.invariantValue(I);
    return Fixed && Fixed != I;
  });
  LiveOutScalars Kept;
  if (!keepLiveOuts(Loop, LiveOuts, Carried, Outer, Kept))
    return false;
  leaveLoop(Kept, Outer);
  return true;
}

bool Lifter::liftIteration(const NaturalLoop &Loop, BranchInst &Test,
                           ArrayRef<CarriedValue> Carried) {
  for (auto [Phi, Scalar] : Carried)
    Expressions[Phi] = addRead(N.cellOf(Scalar));
  return liftBody(Loop, Test) && all_of(Carried, [&](CarriedValue Own) {
           return addWrite(N.cellOf(Own.second),
                           Own.first->getIncomingValueForBlock(Loop.latch()));
         });
}

bool Lifter::liftBody(const NaturalLoop &Loop, BranchInst &Test) {
  BasicBlock *Header = Loop.header(), *Latch = Loop.latch(), *From = Header;
  if (!liftInstructions(*Header))
    return false;
  if (Header == Latch)
    return true;
  auto *Branch = cast<BranchInst>(Header->getTerminator());
  BasicBlock *Next =
      Branch == &Test ? Test.getSuccessor(!Loop.contains(Test.getSuccessor(0)))
                      : Header->getUniqueSuccessor();
  if (!Next && !(Next = liftFork(*Branch, From)))
    return false;
  if (Test.getParent() != Latch)
    return liftSequence(Next, Header, From) &&
           (From == Latch || fail(Test, "its branches are not nested"));
  return liftSequence(Next, Latch, From) && liftInstructions(*Latch);
}

SmallVector<Instruction *> Lifter::liveOutsOf(const NaturalLoop &Loop) const {
  SmallVector<Instruction *> LiveOuts;
  for (BasicBlock *Block : Loop.blocks())
    for (Instruction &I : *Block)
      if (any_of(I.users(), [&](User *U) {
            return Loop.isInvariant(U) && isInProgram(U);
          }))
        LiveOuts.push_back(&I);
  return LiveOuts;
}

/// What is used after a loop comes from a scalar that its last iteration has
/// set. All phases of the loop share \p Kept.
bool Lifter::keepLiveOuts(const NaturalLoop &Loop,
                          ArrayRef<Instruction *> LiveOuts,
                          ArrayRef<CarriedValue> Carried,
                          const Nest::Context &Outer, LiveOutScalars &Kept) {
  bool IsRotated = Loop.isExiting(Flow.index(Loop.latch()));
  for (Instruction *I : LiveOuts) {
    const CarriedValue *Own = find_if(Carried, [&](CarriedValue Entry) {
      return I == (IsRotated
                       ? Entry.first->getIncomingValueForBlock(Loop.latch())
                       : Entry.first);
    });
    if (Own != Carried.end()) {
      Kept[I] = Own->second;
    } else if (Forms.isInvariant(I)) {
      Expressions[I] = N.add({Nest::Expression::Outside, I, I->getType()});
    } else if (IsRotated) {
      if (!Kept.contains(I))
        Kept[I] = addScalar(*I, Outer.Counters);
      if (!addWrite(N.cellOf(Kept[I]), I))
        return false;
    } else if (!isPureExpression(*I) || !all_of(I->operands(), [&](Value *V) {
                 return Loop.isInvariant(V);
               })) {
      return fail(*I, "a loop's counter is used after it");
    }
  }
  return true;
}

void Lifter::leaveLoop(const LiveOutScalars &Kept, const Nest::Context &Outer) {
  Here = Outer;
  Forms.forget();
  for (auto [I, Scalar] : Kept) {
    Expressions[I] = addRead(N.cellOf(Scalar));
    Forms.define(I, std::nullopt);
  }
}

} // namespace fixopt
