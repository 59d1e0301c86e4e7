#include "fixopt/Analysis/Value/Constants.h"

#include "Bytes.h"
#include "llvm/Analysis/ConstantFolding.h"
#include "llvm/IR/ConstantFold.h"
#include "llvm/IR/InlineAsm.h"
#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;

namespace fixopt {

/// Intrinsics on integers, which have one right result.
static bool isIntegerIntrinsic(Intrinsic::ID Id) {
  switch (Id) {
  case Intrinsic::abs:
  case Intrinsic::bitreverse:
  case Intrinsic::bswap:
  case Intrinsic::ctlz:
  case Intrinsic::ctpop:
  case Intrinsic::cttz:
  case Intrinsic::fshl:
  case Intrinsic::fshr:
  case Intrinsic::is_constant:
  case Intrinsic::sadd_sat:
  case Intrinsic::sadd_with_overflow:
  case Intrinsic::scmp:
  case Intrinsic::smax:
  case Intrinsic::smin:
  case Intrinsic::smul_with_overflow:
  case Intrinsic::ssub_sat:
  case Intrinsic::ssub_with_overflow:
  case Intrinsic::uadd_sat:
  case Intrinsic::uadd_with_overflow:
  case Intrinsic::ucmp:
  case Intrinsic::umax:
  case Intrinsic::umin:
  case Intrinsic::umul_with_overflow:
  case Intrinsic::usub_sat:
  case Intrinsic::usub_with_overflow:
  case Intrinsic::vector_reduce_add:
  case Intrinsic::vector_reduce_and:
  case Intrinsic::vector_reduce_mul:
  case Intrinsic::vector_reduce_or:
  case Intrinsic::vector_reduce_smax:
  case Intrinsic::vector_reduce_smin:
  case Intrinsic::vector_reduce_umax:
  case Intrinsic::vector_reduce_umin:
  case Intrinsic::vector_reduce_xor:
    return true;
  default:
    return false;
  }
}

/// Intrinsics whose result IEEE 754 fixes. The host's sin or pow may round
/// otherwise than the target's, and fmuladd rounds once or twice.
static bool isExactlyRounded(Intrinsic::ID Id) {
  switch (Id) {
  case Intrinsic::ceil:
  case Intrinsic::copysign:
  case Intrinsic::fabs:
  case Intrinsic::floor:
  case Intrinsic::fma:
  case Intrinsic::fptosi_sat:
  case Intrinsic::fptoui_sat:
  case Intrinsic::is_fpclass:
  case Intrinsic::round:
  case Intrinsic::trunc:
    return true;
  default:
    return false;
  }
}

static Constant *foldCall(CallInst &Call, ArrayRef<Constant *> Operands,
                          const TargetLibraryInfo *Library) {
  auto Fold = [&] {
    return ConstantFoldInstOperands(&Call, Operands, Call.getDataLayout(),
                                    Library);
  };
  if (Call.hasOperandBundles())
    return nullptr;
  if (isIntegerIntrinsic(Call.getIntrinsicID()))
    return Fold();
  if (!isExactlyRounded(Call.getIntrinsicID()) || Call.isStrictFP())
    return nullptr;
  Type *Real = Operands.front()->getType();
  if (!Real->isFloatingPointTy() || Real->isPPC_FP128Ty() ||
      Call.getFunction()->getDenormalMode(Real->getFltSemantics()) !=
          DenormalMode::getIEEE())
    return nullptr;
  // The sign and payload of a NaN are the machine's choice.
  Constant *Result = Fold();
  return Result && !Result->isNaN() ? Result : nullptr;
}

Constant *foldExactly(Instruction &I, ArrayRef<Constant *> Operands,
                      const TargetLibraryInfo *Library) {
  assert(Operands.size() == I.getNumOperands() &&
         !is_contained(Operands, nullptr) && "every operand has a constant");
  if (auto *Load = dyn_cast<LoadInst>(&I))
    return Load->isUnordered()
               ? loadFromConstant(*Operands.front(), 0, I.getType(),
                                  I.getDataLayout())
               : nullptr;
  if (auto *Call = dyn_cast<CallInst>(&I))
    return foldCall(*Call, Operands, Library);
  if (!isa<BinaryOperator, UnaryOperator, CmpInst, CastInst, GetElementPtrInst,
           SelectInst, ExtractValueInst, InsertValueInst, ExtractElementInst,
           InsertElementInst, ShuffleVectorInst, FreezeInst>(I))
    return nullptr;
  return ConstantFoldInstOperands(&I, Operands, I.getDataLayout(), Library,
                                  /*AllowNonDeterministic=*/false);
}

static ConstantValue known(Constant *C) {
  return !C || isa<UndefValue>(C) || C->containsUndefOrPoisonElement()
             ? ConstantValue::top()
             : ConstantValue(C);
}

static Constant *constantOf(ConstantValue V) {
  return V.element() ? *V.element() : nullptr;
}

ConstantValue ConstantDomain::ofSource(llvm::Value &Source) const {
  if (auto *C = dyn_cast<Constant>(&Source))
    return known(C);
  return Outside ? Outside(Source, {}) : Value::top();
}

static ConstantValue transferSelect(ArrayRef<ConstantValue> Operands) {
  ConstantValue Result;
  auto *Choice = dyn_cast_or_null<ConstantInt>(constantOf(Operands[0]));
  for (unsigned Arm : {1, 2})
    if (!Operands[0].isBottom() && (!Choice || Choice->isOne() == (Arm == 1)))
      ConstantDomain::Lattice().join(Result, Operands[Arm]);
  return Result;
}

ConstantValue ConstantDomain::transfer(Instruction &I,
                                       ArrayRef<Value> Operands) const {
  if (isa<SelectInst>(I))
    return transferSelect(Operands);
  SmallVector<Constant *, 4> Known;
  for (auto [Operand, V] : zip(I.operands(), Operands)) {
    // Inline assembly has a pointer's type, but no value.
    if (V.isBottom() && tracks(Operand->getType()) && !isa<InlineAsm>(Operand))
      return {};
    if (V.element())
      Known.push_back(*V.element());
  }
  if (isa<BinaryOperator>(I))
    if (Constant *Absorber =
            ConstantExpr::getBinOpAbsorber(I.getOpcode(), I.getType());
        Absorber && is_contained(Known, Absorber))
      return Value(Absorber);
  if (Known.size() == Operands.size())
    if (Constant *Folded = foldExactly(I, Known, Library))
      return known(Folded);
  return Outside && isa<CallBase, LoadInst>(I) ? Outside(I, Operands)
                                               : Value::top();
}

/// The one value that compares so with \p C and cannot be told from it.
static Constant *impliedBy(CmpInst::Predicate Predicate, Constant *C) {
  // Equal pointers may belong to different objects, and +0 equals -0.
  if (Predicate == CmpInst::ICMP_EQ)
    return isa<ConstantInt, ConstantPointerNull>(C) ? C : nullptr;
  if (Predicate == CmpInst::ICMP_NE && isa<ConstantInt>(C) &&
      C->getType()->isIntegerTy(1))
    return ConstantInt::getBool(C->getContext(), C->isNullValue());
  auto *Real = dyn_cast<ConstantFP>(C);
  bool IsUnique =
      Real && Real->getType()->isIEEELikeFPTy() && Real->getValue().isNormal();
  return Predicate == CmpInst::FCMP_OEQ && IsUnique ? C : nullptr;
}

ConstantValue ConstantDomain::refine(Value V, CmpInst::Predicate Predicate,
                                     Value Other) {
  Constant *Left = constantOf(V), *Right = constantOf(Other);
  if (!Right)
    return V;
  Constant *Implied = impliedBy(Predicate, Right);
  if (!Implied)
    return V;
  if (!Left)
    return Value(Implied);
  Constant *Outcome = ConstantFoldCompareInstruction(Predicate, Left, Right);
  if (Outcome && Outcome->isNullValue())
    return {};
  // Otherwise Left is the implied value, or an expression such as a weak
  // symbol.
  return Value(Implied);
}

ConstantValue ConstantDomain::refineByCases(Value V,
                                            ArrayRef<ConstantInt *> Cases,
                                            bool IsOneOf) {
  if (auto *Number = dyn_cast_or_null<ConstantInt>(constantOf(V)))
    return is_contained(Cases, Number) == IsOneOf ? V : Value();
  return IsOneOf && Cases.size() == 1 ? Value(Cases.front()) : V;
}

ConstantValue ConstantDomain::refineOperand(Instruction &I, Value Operand,
                                            Value Result) {
  auto *Number = dyn_cast_or_null<ConstantInt>(constantOf(Result));
  if (!Number)
    return Operand;
  Type *Narrow = I.getOperand(0)->getType();
  APInt Before = Number->getValue().trunc(Narrow->getScalarSizeInBits());
  if (isa<BinaryOperator>(I)) {
    assert((I.getOpcode() == Instruction::Add ||
            I.getOpcode() == Instruction::Sub) &&
           "no other operation is inverted");
    const APInt &Step = cast<ConstantInt>(I.getOperand(1))->getValue();
    Before += I.getOpcode() == Instruction::Add ? -Step : Step;
  }
  return refine(Operand, CmpInst::ICMP_EQ,
                Value(ConstantInt::get(Narrow, Before)));
}

void ConstantProblem::setBoundary(State &S) const {
  S.emplace();
  for (unsigned Variable = 0; Variable < Vars.size(); ++Variable)
    if (Vars.isSlot(Variable) || isa<Argument>(Vars[Variable]))
      (*S)[Vars[Variable]] = ConstantValue::top();
}

ConstantValue ConstantProblem::valueOf(Value *V, const State &S) const {
  if (auto *C = dyn_cast<Constant>(V))
    return known(C);
  auto It = S->find(V);
  return It == S->end() || isa<AllocaInst>(V) ? ConstantValue::top()
                                              : It->second;
}

void ConstantProblem::transfer(const Instruction &I, State &S) const {
  if (!S || isa<AllocaInst>(I))
    return;
  if (unsigned Slot = Vars.overwrittenBy(I); Slot != NoNode) {
    (*S)[Vars[Slot]] =
        isa<StoreInst>(I) ? valueOf(I.getOperand(0), S) : ConstantValue::top();
  } else if (Slot = Vars.loadedBy(I); Slot != NoNode) {
    (*S)[&I] = (*S)[Vars[Slot]];
  } else if (Domain.tracks(I.getType())) {
    SmallVector<ConstantValue, 4> Operands;
    for (Value *Operand : I.operands())
      Operands.push_back(valueOf(Operand, S));
    (*S)[&I] = Domain.transfer(const_cast<Instruction &>(I), Operands);
  }
}

void ConstantProblem::assume(Value *V, ConstantValue Refined,
                             const BasicBlock &From, State &S) const {
  if (Refined.isBottom())
    return S.reset();
  if (!Refined.element() || isa<Constant, AllocaInst>(V))
    return;
  (*S)[V] = Refined;
  auto *I = dyn_cast<Instruction>(V);
  if (isa<ZExtInst, SExtInst>(V))
    return assume(
        I->getOperand(0),
        Domain.refineOperand(*I, valueOf(I->getOperand(0), S), Refined), From,
        S);
  unsigned Slot = I && I->getParent() == &From ? Vars.loadedBy(*I) : NoNode;
  if (Slot != NoNode && std::none_of(I->getIterator(), I->getParent()->end(),
                                     [&](Instruction &Later) {
                                       return Vars.overwrittenBy(Later) == Slot;
                                     }))
    (*S)[Vars[Slot]] = Refined;
}

void ConstantProblem::assumeCondition(Value *Condition, bool Holds,
                                      const BasicBlock &From, State &S) const {
  auto Compare = [&](Value *V, CmpInst::Predicate Predicate, Value *Other) {
    if (S)
      assume(V, Domain.refine(valueOf(V, S), Predicate, valueOf(Other, S)),
             From, S);
  };
  Compare(Condition, CmpInst::ICMP_EQ,
          ConstantInt::getBool(From.getContext(), Holds));
  if (auto *Test = dyn_cast<CmpInst>(Condition)) {
    CmpInst::Predicate Predicate =
        Holds ? Test->getPredicate() : Test->getInversePredicate();
    Compare(Test->getOperand(0), Predicate, Test->getOperand(1));
    Compare(Test->getOperand(1), CmpInst::getSwappedPredicate(Predicate),
            Test->getOperand(0));
  }
}

void ConstantProblem::transferEdge(const BasicBlock &From, const BasicBlock &To,
                                   State &S) const {
  auto *Last = const_cast<Instruction *>(From.getTerminator());
  if (S && !From.getUniqueSuccessor()) {
    if (auto *Branch = dyn_cast<BranchInst>(Last)) {
      assumeCondition(Branch->getCondition(), Branch->getSuccessor(0) == &To,
                      From, S);
    } else if (auto *Switch = dyn_cast<SwitchInst>(Last)) {
      const BasicBlock *Default = Switch->getDefaultDest();
      if (CasesOfEdge.try_emplace({&From, Default}).second)
        for (auto Case : Switch->cases())
          if (const BasicBlock *Next = Case.getCaseSuccessor(); Next != Default)
            for (const BasicBlock *Side : {Next, Default})
              CasesOfEdge[{&From, Side}].push_back(Case.getCaseValue());
      Value *Tested = Switch->getCondition();
      assume(Tested,
             Domain.refineByCases(valueOf(Tested, S),
                                  CasesOfEdge.at({&From, &To}), &To != Default),
             From, S);
    }
  }
  if (!S)
    return;
  SmallVector<ConstantValue> Incoming;
  for (const PHINode &Phi : To.phis())
    Incoming.push_back(valueOf(Phi.getIncomingValueForBlock(&From), S));
  for (const Instruction &I : From)
    if (!isa<AllocaInst>(I) && Vars.ofValue(&I) == NoNode)
      S->erase(&I);
  for (auto [Phi, V] : zip(To.phis(), Incoming))
    (*S)[&Phi] = V;
}

} // namespace fixopt
