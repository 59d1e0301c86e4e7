// Lifting of loops: counters, bounds, and the values that they carry.
#include "Lifter.h"

#include "fixopt/Analysis/DataFlow/ExpressionTable.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;

namespace fixopt {

static constexpr unsigned MaxLoopDepth = 6;

static bool hasProperty(const NaturalLoop &Loop,
                        function_ref<bool(StringRef)> Accept) {
  MDNode *Properties = Loop.metadata();
  return Properties &&
         any_of(drop_begin(Properties->operands()),
                [&](const MDOperand &Operand) {
                  auto *Property = dyn_cast_or_null<MDTuple>(Operand);
                  auto *Name =
                      Property && Property->getNumOperands()
                          ? dyn_cast_or_null<MDString>(Property->getOperand(0))
                          : nullptr;
                  return Name && Accept(Name->getString());
                });
}

bool hasMark(const NaturalLoop &Loop, StringRef Mark) {
  return hasProperty(Loop, [&](StringRef Name) { return Name == Mark; });
}

static bool hasPragma(const NaturalLoop &Loop) {
  return !hasMark(Loop, OptimizedMark) && hasProperty(Loop, [](StringRef Name) {
    return Name.consume_front("llvm.loop.") && Name != "mustprogress" &&
           Name != "peeled.count" && !Name.starts_with("unswitch") &&
           Name != "estimated_trip_count";
  });
}

/// Turns the test "Left Predicate Right" into a bound on the newest counter.
bool Lifter::addBound(CmpInst::Predicate Predicate, Value *Left, Value *Right,
                      bool IsRotated, const Polynomial &Start) {
  if (auto *Least = dyn_cast<MinMaxIntrinsic>(Right);
      Least && Least->isMin() && Forms.isInside(Least) &&
      CmpInst::getStrictPredicate(Predicate) == Least->getPredicate())
    return addBound(Predicate, Left, Least->getLHS(), IsRotated, Start) &&
           addBound(Predicate, Left, Least->getRHS(), IsRotated, Start);
  // "i < size" often compares an extended counter, which has no bound yet.
  std::array<Value *, 2> Sides{Left, Right};
  for (Value *&Side : Sides)
    if (isa<ZExtInst, SExtInst>(Side) && Forms.isInside(Side))
      Side = cast<Instruction>(Side)->getOperand(0);
  std::optional<AffineForm> A = Forms.of(Sides[0]), B = Forms.of(Sides[1]);
  if (!A || !B || A->Base != B->Base || !isLinear(A->Number - B->Number) ||
      Predicate == CmpInst::ICMP_EQ)
    return false;
  unsigned Counter = Here.Counters.back();
  Polynomial Self = Polynomial::symbol(Counter), Room = B->Number - A->Number;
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
  Polynomial AtStart = Room.substitute(Counter, Start);
  // A test for equality ends the loop only if the counter is sure to hit it.
  if (Step >= 0 || (Predicate == CmpInst::ICMP_NE &&
                    (!N.require(AtStart, Around) ||
                     any_of(AtStart.terms(), [&](const Polynomial::Term &T) {
                       return T.second % Step;
                     }))))
    return false;
  Room = Room - !CmpInst::isNonStrictPredicate(Predicate);
  if (IsRotated && !N.require((Room = Room.substitute(Counter, Self - 1))
                                  .substitute(Counter, Start),
                              Around))
    return false;
  Here.Domain.push_back(Room);

  // The operands must not wrap on the first test, or on any after a trip.
  return all_of(seq(2), [&](int Side) {
    AffineForm Form = Side ? *B : *A;
    AffineForm AtFirst = Form;
    AtFirst.Number = Form.Number.substitute(Counter, Start);
    Form.Number = Form.Number.substitute(Counter, Self + !IsRotated);
    bool IsSigned = !CmpInst::isUnsigned(Predicate) &&
                    !(Sides[Side] != (Side ? Right : Left) &&
                      isa<ZExtInst>(Side ? Right : Left));
    Type *Own = Sides[Side]->getType();
    // A negative number that was sign-extended reads as another when unsigned.
    auto Fits = [&](const AffineForm &At, const Nest::Context &Where) {
      return Forms.exactly(At, Own, IsSigned, Where) &&
             (!isa<SExtInst>(Side ? Right : Left) ||
              Forms.exactly(At, Own, true, Where));
    };
    return Fits(AtFirst, Around) && Fits(Form, Here);
  });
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
  auto *Named = find_if(Found, [&](const Variable &V) {
    return !V.Start.Base && (V.Step.Number == 1 || V.Step.Number == -1) &&
           isLinear(V.Start.Number);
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
                    V.Start.IsExact && V.Step.IsExact};
    Forms.define(V.Phi, Form);
    Expressions[V.Phi] = N.add(
        {Nest::Expression::Index, Form.Base, V.Phi->getType(), Form.Number});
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
  if (hasPragma(Loop))
    return fail(Test, "a loop has a pragma of its own");
  if (!Compare || (!IsRotated && Test.getParent() != Header) ||
      Here.Counters.size() == MaxLoopDepth)
    return fail(Test, "a loop does not count up to a limit");
  if (!IsRotated && any_of(*Header, IsaPred<StoreInst>))
    return fail(Test, "a loop's test stores to memory");

  const Nest::Context Outer = Here;
  // The test at the top runs even if the body does not.
  for (Instruction &I : *Header)
    if (!IsRotated)
      Forms.notePlace(I);
  Polynomial Start = addCounter(Loop);
  CmpInst::Predicate Predicate = Loop.contains(Test.getSuccessor(0))
                                     ? Compare->getPredicate()
                                     : Compare->getInversePredicate();
  if (Compare->hasSameSign())
    Predicate = ICmpInst::getSignedPredicate(Predicate);
  if (!addBound(Predicate, Compare->getOperand(0), Compare->getOperand(1),
                IsRotated, Start))
    return fail(*Compare,
                "a loop's limit is not affine, or its counter may wrap");

  Forms.forget();
  if (IsRotated)
    SureToRun[Here.Counters.back()] = Outer.Domain;

  SmallVector<std::pair<PHINode *, unsigned>, 2> Carried;
  {
    SaveAndRestore Inner(Here, Outer);
    for (PHINode &Phi : Header->phis()) {
      if (Expressions.count(&Phi))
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
  for (auto [Phi, Scalar] : Carried)
    Expressions[Phi] = addRead(N.cellOf(Scalar));
  if (!liftBody(Loop, Test))
    return false;
  for (auto [Phi, Scalar] : Carried)
    if (!addWrite(N.cellOf(Scalar), Phi->getIncomingValueForBlock(Latch)))
      return false;
  return leaveLoop(Loop, IsRotated, Carried, Outer);
}

bool Lifter::liftBody(const NaturalLoop &Loop, BranchInst &Test) {
  BasicBlock *Header = Loop.header(), *Latch = Loop.latch(), *From = Header;
  if (!liftInstructions(*Header))
    return false;
  if (Header == Latch)
    return true;
  auto *Branch = dyn_cast<BranchInst>(Header->getTerminator());
  if (!Branch)
    return fail(Header->back(), "it has a switch, or a call that may throw");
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

/// What is used after a loop comes from a scalar that its last trip has set.
bool Lifter::leaveLoop(const NaturalLoop &Loop, bool IsRotated,
                       ArrayRef<std::pair<PHINode *, unsigned>> Carried,
                       const Nest::Context &Outer) {
  SmallVector<std::pair<Instruction *, unsigned>> Used;
  for (BasicBlock *Block : Loop.blocks())
    for (Instruction &I : *Block) {
      if (all_of(I.users(), [&](User *U) { return !Loop.isInvariant(U); }))
        continue;
      const auto *Own =
          find_if(Carried, [&](std::pair<PHINode *, unsigned> Entry) {
            return &I ==
                   (IsRotated
                        ? Entry.first->getIncomingValueForBlock(Loop.latch())
                        : Entry.first);
          });
      if (Own != Carried.end()) {
        Used.emplace_back(&I, Own->second);
      } else if (Forms.isInvariant(&I)) {
        Expressions[&I] = N.add({Nest::Expression::Outside, &I, I.getType()});
      } else if (IsRotated) {
        Used.emplace_back(&I, addScalar(I, Outer.Counters));
        if (!addWrite(N.cellOf(Used.back().second), &I))
          return false;
      } else if (!isPureExpression(I) || !all_of(I.operands(), [&](Value *V) {
                   return Loop.isInvariant(V);
                 })) {
        return fail(I, "a loop's counter is used after it");
      }
    }
  Here = Outer;
  Forms.forget();
  for (auto [I, Scalar] : Used) {
    Expressions[I] = addRead(N.cellOf(Scalar));
    Forms.define(I, std::nullopt);
  }
  return true;
}

} // namespace fixopt
