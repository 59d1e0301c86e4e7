// Lifting of loops whose buffers change roles from one iteration to the next.
//
//   for (t = 0; t < steps; t++) {           for (T = 0; 2 * T < steps; T++) {
//     for (i = ...) next[i] = f(now, i);      for (i = ...) b[i] = f(a, i);
//     swap(now, next);                        if (2 * T + 1 < steps)
//   }                                           for (i = ...) a[i] = f(b, i);
//                                           }
//
// The addresses on the left are not affine, but those on the right are. A loop
// of *period* K is therefore modelled as if it were unrolled K times. Its
// iteration K * T + p belongs to *phase* p, and its body is lifted once for
// each phase, into statements, scalars and inner counters of their own.
//
// Within a phase, some instructions have a *stand-in*, a value that they are
// known to equal:
//
// - a phi of the header that is back at its start after K iterations, such as a
//   swapped pointer or `cur = 1 - cur`, equals a value from before the nest;
// - a remainder such as t % 2 is a constant, since t is 2 * T + p;
// - constants fold, and decide selects, branches and the phis after those.
//
// That a phi is periodic is shown by induction: with all such phis at their
// values for phase p, what the latch hands on must be their values for phase
// p + 1, and after the last phase their starts.
#include "Lifter.h"

#include "ExactArithmetic.h"
#include "Rotation.h"
#include "llvm/Analysis/ConstantFolding.h"

using namespace llvm;

namespace fixopt {

/// Makes Here and the induction variables those of one phase.
bool Lifter::enterPhase(const CountedLoop &Steps, MutableArrayRef<Phase> Phases,
                        unsigned Index) {
  Polynomial Counter = Polynomial::symbol(Steps.Counter);
  auto InPhase = [&](const Polynomial &P, unsigned Own) {
    return exactSubstitute(
        P, Steps.Counter, Steps.Start + Counter * int64_t(Phases.size()) + Own);
  };
  Forms.setPhase(&Phases[Index]);
  Here = Steps.Outer;
  Here.Counters.push_back(Steps.Counter);
  Here.Domain.push_back(Counter);
  // The bounds of the first phase are the loop's. A later one adds its own.
  for (unsigned Own : {0U, Index})
    for (const Polynomial &Bound : Steps.Bounds) {
      std::optional<Polynomial> Moved = InPhase(Bound, Own);
      if (!Moved)
        return false;
      if (!is_contained(Here.Domain, *Moved))
        Here.Domain.push_back(*Moved);
    }
  for (auto [Phi, Form] : Steps.Inductions) {
    std::optional<Polynomial> Moved = InPhase(Form.Number, Index);
    if (!Moved || !isModest(*Moved))
      return false;
    Form.Number = *Moved;
    Forms.define(Phi, Form);
  }
  return true;
}

/// The constant that \p I is throughout the current phase, if it takes a
/// remainder and the rest of its operand is a multiple of the modulus.
Value *Lifter::foldRemainder(Instruction &I, Grounds &Given) {
  int64_t Modulus = modulusOf(I);
  Value *Operand = I.getOperand(0);
  std::optional<AffineForm> Form = Modulus ? Forms.of(Operand) : std::nullopt;
  if (!Form || any_of(Form->Number.terms(), [&](const Polynomial::Term &T) {
        return !T.first.empty() && T.second % Modulus;
      }))
    return nullptr;
  // Wrapping keeps the remainder by a power of two, but no other.
  bool IsSigned = I.getOpcode() == Instruction::SRem;
  if (IsSigned)
    Form = Forms.exactly(std::move(*Form), Operand->getType(), true, Here);
  if (Form && (IsSigned || !isPowerOf2_64(Modulus)))
    Form = Forms.exactly(std::move(*Form), Operand->getType(), false, Here);
  if (!Form)
    return nullptr;
  Given.add(Form->Given);
  uint64_t Rest = mod(Form->Number.constantTerm(), Modulus);
  if (I.getOpcode() == Instruction::And)
    Rest &= cast<ConstantInt>(I.getOperand(1))->getZExtValue();
  return ConstantInt::get(I.getType(), Rest);
}

/// The stand-in of \p I, which is no phi, given those of its operands.
Value *Lifter::foldInPhase(Instruction &I, Grounds &Given) {
  if (!isa<BinaryOperator, CastInst, ICmpInst, SelectInst, FreezeInst>(I))
    return nullptr;
  SmallVector<Constant *, 3> Numbers;
  for (Value *Operand : I.operands())
    Numbers.push_back(dyn_cast_or_null<ConstantInt>(Forms.fixedValue(Operand)));
  if (isa<SelectInst>(I))
    return Numbers[0] && Numbers[0]->getType()->isIntegerTy()
               ? I.getOperand(Numbers[0]->isNullValue() ? 2 : 1)
               : nullptr;
  if (is_contained(Numbers, nullptr))
    return foldRemainder(I, Given);
  return dyn_cast_or_null<ConstantInt>(
      ConstantFoldInstOperands(&I, Numbers, I.getDataLayout()));
}

BasicBlock *Lifter::takenInPhase(const Instruction &Terminator) const {
  const auto *Branch = dyn_cast<BranchInst>(&Terminator);
  auto *Outcome = Branch && Branch->isConditional() && Forms.isInPhase()
                      ? dyn_cast_or_null<ConstantInt>(
                            Forms.fixedValue(Branch->getCondition()))
                      : nullptr;
  return Outcome ? Branch->getSuccessor(Outcome->isZero()) : nullptr;
}

/// Finds the stand-ins of the current phase, from those of the header's phis.
void Lifter::findStandIns(const NaturalLoop &Loop, Phase &Own) {
  // The blocks that the phase may reach, by the edges that it may take.
  SmallDenseMap<BasicBlock *, SmallVector<BasicBlock *, 2>, 16> Entries;
  Entries.try_emplace(Loop.header());
  SmallVector<unsigned, 16> InOrder(Loop.members());
  sort(InOrder);
  for (unsigned Index : InOrder) {
    BasicBlock *Block = Flow.block(Index);
    auto Entered = Entries.find(Block);
    if (Entered == Entries.end())
      continue;
    bool HasOneEntry =
        !Flow.loops().isHeader(Index) && Entered->second.size() == 1;
    for (Instruction &I : drop_end(*Block)) {
      auto *Phi = dyn_cast<PHINode>(&I);
      if (Phi && !HasOneEntry)
        continue;
      Value *Equal = Phi ? Phi->getIncomingValueForBlock(Entered->second[0])
                         : foldInPhase(I, Own.Given);
      if (!Equal)
        continue;
      Value *Fixed = Forms.fixedValue(Equal);
      Own.StandIns[&I] = Fixed ? Fixed : Equal;
    }
    BasicBlock *Taken = takenInPhase(Block->back());
    for (BasicBlock *Next : successors(Block))
      if (!Taken || Next == Taken)
        Entries[Next].push_back(Block);
  }
}

/// The phases for one period, with as many periodic phis as there are.
Lifter::PhaseList Lifter::phasesFor(const NaturalLoop &Loop,
                                    const CountedLoop &Steps, unsigned Period) {
  auto StartOf = [&](PHINode *Phi) {
    return Phi->getIncomingValueForBlock(Loop.entering());
  };
  SmallVector<PHINode *> Periodic;
  for (PHINode &Phi : Loop.header()->phis())
    if (!Expressions.count(&Phi) && !Started.count(&Phi) &&
        !Forms.isInside(StartOf(&Phi)))
      Periodic.push_back(&Phi);
  // Each round but the last drops a phi, on which others may have rested.
  while (true) {
    PhaseList Phases(Period);
    SmallPtrSet<PHINode *, 4> Dropped;
    for (PHINode *Phi : Periodic)
      Phases[0].StandIns[Phi] = StartOf(Phi);
    for (unsigned Index = 0; Index < Period && Dropped.empty(); ++Index) {
      if (!enterPhase(Steps, Phases, Index)) {
        Forms.setPhase(nullptr);
        return {};
      }
      findStandIns(Loop, Phases[Index]);
      for (PHINode *Phi : Periodic) {
        Value *Next =
            Forms.fixedValue(Phi->getIncomingValueForBlock(Loop.latch()));
        if (Next && Index + 1 < Period)
          Phases[Index + 1].StandIns[Phi] = Next;
        else if (Next != StartOf(Phi))
          Dropped.insert(Phi);
      }
    }
    Forms.setPhase(nullptr);
    if (Dropped.empty())
      return Phases;
    erase_if(Periodic, [&](PHINode *Phi) { return Dropped.contains(Phi); });
  }
}

/// The instructions of \p Loop whose stand-ins differ between the phases.
static SmallVector<const Value *> rotatingValues(const NaturalLoop &Loop,
                                                 ArrayRef<Phase> Phases) {
  SmallVector<const Value *> Rotating;
  for (BasicBlock *Block : Loop.blocks())
    for (Instruction &I : *Block)
      if (!all_equal(map_range(Phases, [&](const Phase &Own) {
            return Own.StandIns.lookup(&I);
          })))
        Rotating.push_back(&I);
  return Rotating;
}

Lifter::PhaseList Lifter::findPhases(const NaturalLoop &Loop,
                                     CountedLoop &Steps) {
  if (!MayUsePhases || Forms.isInPhase() || !influenceOfRotation(Loop))
    return {};
  const Nest::Context Plain = Here;
  Steps.Counter = Here.Counters.back();
  Steps.Bounds.assign(Here.Domain.begin() + Steps.Outer.Domain.size() + 1,
                      Here.Domain.end());
  for (PHINode &Phi : Loop.header()->phis())
    if (std::optional<AffineForm> Form = Forms.of(&Phi))
      Steps.Inductions.emplace_back(&Phi, std::move(*Form));
  PhaseList Found;
  for (unsigned Period = 2; Period <= MaxPeriod && Found.empty(); ++Period) {
    Found = phasesFor(Loop, Steps, Period);
    if (!Found.empty() && !influenceOf(rotatingValues(Loop, Found), Loop))
      Found.clear();
  }
  Here = Plain;
  for (const auto &[Phi, Form] : Steps.Inductions)
    Forms.define(Phi, Form);
  return Found;
}

/// Lets the walk through \p Loop start afresh.
void Lifter::forgetBody(const NaturalLoop &Loop) {
  for (BasicBlock *Block : Loop.blocks()) {
    Visited.erase(Block);
    for (Instruction &I : *Block) {
      Expressions.erase(&I);
      auto *Phi = dyn_cast<PHINode>(&I);
      if (Phi && Block == Loop.header())
        continue;
      Forms.undefine(&I);
      if (Phi) {
        MergedWith.erase(Phi);
        Merges.erase(Phi);
        Started.erase(Phi);
      }
    }
  }
}

namespace {

/// Makes expressions that the program itself does not have.
class ExpressionBuilder {
public:
  ExpressionBuilder(Nest &N, AffineForms &Forms)
      : N(N), Forms(Forms), Word(Type::getInt64Ty(N.First->getContext())) {}

  unsigned outside(Value *V) {
    return N.add({Nest::Expression::Outside, V, V->getType()});
  }
  unsigned number(int64_t Number) {
    return outside(ConstantInt::getSigned(Word, Number));
  }
  unsigned index(const Polynomial &P) {
    return N.add({Nest::Expression::Index, nullptr, Word, P});
  }
  unsigned divide(Instruction::BinaryOps Opcode, unsigned A, int64_t Divisor) {
    unsigned B = number(Divisor);
    return add(BinaryOperator::Create(Opcode, model(A), model(B)), {A, B});
  }
  /// "A < B ? Then : Else"
  unsigned ifLess(unsigned A, unsigned B, unsigned Then, unsigned Else) {
    unsigned Test =
        add(new ICmpInst(CmpInst::ICMP_SLT, model(A), model(B)), {A, B});
    return add(SelectInst::Create(model(Test), model(Then), model(Else)),
               {Test, Then, Else});
  }

private:
  /// An operand for the instruction that says what an expression does.
  Value *model(unsigned Operand) const {
    const Nest::Expression &E = N.Expressions[Operand];
    return isa_and_nonnull<ConstantInt>(E.V) ? E.V : PoisonValue::get(E.Type);
  }
  unsigned add(Instruction *New, SmallVector<unsigned, 2> Operands) {
    Forms.keep(New);
    return N.add({Nest::Expression::Operation,
                  New,
                  New->getType(),
                  {},
                  std::move(Operands)});
  }

  Nest &N;
  AffineForms &Forms;
  IntegerType *Word;
};

} // namespace

/// The number of iterations of a loop, modulo \p Period.
static unsigned addFinalPhase(Nest &N, ExpressionBuilder &Build,
                              const CountedLoop &Steps, unsigned Period) {
  std::optional<unsigned> Fewest;
  for (const Polynomial &Bound : Steps.Bounds) {
    // The bound is Room - Step * k >= 0 in iteration k.
    int64_t Step = -Bound.coefficientOf(Steps.Counter).constantTerm();
    assert(Step > 0 && "a loop's test limits its counter from above");
    Polynomial Room = Bound.substitute(Steps.Counter, Steps.Start);
    // Within their ranges, the parameters cannot overflow it.
    for (const Polynomial::Term &T : Room.terms())
      for (unsigned Symbol : T.first)
        if (!N.Symbols[Symbol].IsCounter)
          N.assume({{}, {Symbol}});
    unsigned Span = Build.index(Room + Step), Zero = Build.number(0);
    unsigned Count = Build.ifLess(Span, Zero, Zero, Span);
    if (Step > 1)
      Count = Build.divide(Instruction::UDiv, Count, Step);
    Fewest = Fewest ? Build.ifLess(Count, *Fewest, Count, *Fewest) : Count;
  }
  assert(Fewest && "a loop has a bound");
  return Build.divide(Instruction::URem, *Fewest, Period);
}

bool Lifter::liftPhases(const NaturalLoop &Loop, BranchInst &Test,
                        const CountedLoop &Steps, MutableArrayRef<Phase> Phases,
                        ArrayRef<CarriedValue> Carried) {
  bool IsRotated = Test.getParent() == Loop.latch();
  unsigned Period = Phases.size();
  N.Symbols[Steps.Counter].IsNegated = false;
  N.Symbols[Steps.Counter].Period = Period;

  // What is fixed in every phase needs no statement in the loop to be known
  // after it. A test at the top runs once more than any phase, and only the
  // phis are known there.
  SmallVector<Instruction *> Rotating, Others;
  for (Instruction *I : liveOutsOf(Loop)) {
    bool IsFixed = all_of(Phases, [&](const Phase &Own) {
      Value *StandIn = Own.StandIns.lookup(I);
      return StandIn && !Forms.isInside(StandIn);
    });
    (IsFixed && (IsRotated || isa<PHINode>(I)) ? Rotating : Others)
        .push_back(I);
  }

  LiveOutScalars Kept;
  for (unsigned Index = 0; Index < Period; ++Index) {
    forgetBody(Loop);
    [[maybe_unused]] bool IsEntered = enterPhase(Steps, Phases, Index);
    assert(IsEntered && "the phase was entered to find its stand-ins");
    PhaseNumber = Index;
    Forms.adopt(Phases[Index].Given);
    for (PHINode *Phi : make_first_range(Steps.Inductions))
      addIndex(*Phi, *Forms.of(Phi));
    bool IsLifted = liftIteration(Loop, Test, Carried) &&
                    keepLiveOuts(Loop, Others, Carried, Steps.Outer, Kept);
    Forms.setPhase(nullptr);
    if (!IsLifted)
      return false;
  }
  PhaseNumber = NoNode;
  leaveLoop(Kept, Steps.Outer);
  if (Rotating.empty())
    return true;

  // The header's phis are in the phase that would come next. A loop that tests
  // at its bottom is left in the one before.
  ExpressionBuilder Build(N, Forms);
  unsigned Next = addFinalPhase(N, Build, Steps, Period);
  for (Instruction *I : Rotating) {
    auto ValueBefore = [&](unsigned Index) {
      return Build.outside(
          Phases[(Index + Period - IsRotated) % Period].StandIns.at(I));
    };
    unsigned Final = ValueBefore(Period - 1);
    for (unsigned Index = Period - 1; Index--;) {
      unsigned Limit = Build.number(Index + 1);
      Final = Build.ifLess(Next, Limit, ValueBefore(Index), Final);
    }
    Expressions[I] = Final;
    Forms.define(I, std::nullopt);
  }
  return true;
}

/// The part of \p P in which no counter appears.
static Polynomial withoutCounters(const Nest &N, const Polynomial &P) {
  Polynomial Rest;
  for (const Polynomial::Term &T : P.terms())
    if (!N.hasCounter(Polynomial::of(T)))
      Rest = Rest + Polynomial::of(T);
  return Rest;
}

// No counter steps from u[0] to u[1], but a store does, from phase to phase.
// Under `if (t % 2)` each phase has stores of its own, and any two that are
// equally deep are compared.
SmallVector<Polynomial, 2>
Lifter::distancesBetweenPhases(ArrayRef<unsigned> Members) const {
  SmallVector<const MemoryUse *> Stores;
  for (unsigned Member : Members)
    if (isa<StoreInst>(Uses[Member].I) && Uses[Member].PhaseNumber != NoNode)
      Stores.push_back(&Uses[Member]);
  stable_sort(Stores, [](const MemoryUse *A, const MemoryUse *B) {
    return A->Where.Counters.size() > B->Where.Counters.size();
  });
  if (Stores.empty())
    return {};
  const MemoryUse &First = *Stores.front();
  bool IsRepeated = any_of(drop_begin(Stores), [&](const MemoryUse *Other) {
    return Other->I == First.I;
  });
  SmallVector<Polynomial, 2> Distances;
  unsigned Last = First.PhaseNumber;
  for (const MemoryUse *Other : drop_begin(Stores))
    if (Other->PhaseNumber > Last &&
        (IsRepeated
             ? Other->I == First.I
             : Other->Where.Counters.size() == First.Where.Counters.size())) {
      Distances.push_back(withoutCounters(N, Other->Offset - First.Offset));
      Last = Other->PhaseNumber;
    }
  return Distances;
}

} // namespace fixopt
