// Runs a RandomProgram by the rules of the language reference, with poison and
// undefined behaviour, and counts its operations.
#ifndef FIXOPT_TEST_INTERPRETER_H
#define FIXOPT_TEST_INTERPRETER_H

#include "RandomProgram.h"

#include "llvm/IR/IntrinsicInst.h"

namespace fixopt {

/// None is poison.
using Concrete = std::optional<llvm::APInt>;

/// Division by zero and its overflow count as poison here.
inline Concrete computeBinary(unsigned Opcode, const llvm::APInt &A,
                              const llvm::APInt &B, bool NoSignedWrap,
                              bool NoUnsignedWrap) {
  using I = llvm::Instruction;
  bool Signed = false, Unsigned = false;
  auto Checked = [&](const llvm::APInt &Result, const llvm::APInt &) {
    return (Signed && NoSignedWrap) || (Unsigned && NoUnsignedWrap) ? Concrete()
                                                                    : Result;
  };
  if ((I::isShift(Opcode) && B.uge(A.getBitWidth())) ||
      (I::isIntDivRem(Opcode) && B.isZero()) ||
      ((Opcode == I::SDiv || Opcode == I::SRem) && A.isMinSignedValue() &&
       B.isAllOnes()))
    return std::nullopt;
  switch (Opcode) {
  case I::Add:
    return Checked(A.sadd_ov(B, Signed), A.uadd_ov(B, Unsigned));
  case I::Sub:
    return Checked(A.ssub_ov(B, Signed), A.usub_ov(B, Unsigned));
  case I::Mul:
    return Checked(A.smul_ov(B, Signed), A.umul_ov(B, Unsigned));
  case I::Shl:
    return Checked(A.sshl_ov(B, Signed), A.ushl_ov(B, Unsigned));
  case I::UDiv:
    return A.udiv(B);
  case I::SDiv:
    return A.sdiv(B);
  case I::URem:
    return A.urem(B);
  case I::SRem:
    return A.srem(B);
  case I::LShr:
    return A.lshr(B);
  case I::AShr:
    return A.ashr(B);
  case I::And:
    return A & B;
  case I::Or:
    return A | B;
  default:
    return A ^ B;
  }
}

struct Execution {
  /// What @observe saw and then, if it returned, the result and the cells.
  std::vector<Concrete> Observed;
  enum { Ended, Undefined, TooLong } Outcome = Ended;
  /// Computations and loads; not phis, jumps or constant offsets.
  unsigned Operations = 0;
};

class Interpreter {
public:
  using Watcher =
      llvm::function_ref<void(const llvm::Instruction &, const llvm::APInt &)>;

  /// The seed chooses the arguments and the cells.
  Execution run(const llvm::Function &F, unsigned Seed, unsigned MaxBlocks,
                Watcher Watch = nullptr) {
    std::mt19937 Random(Seed);
    auto Small = [&] {
      return llvm::APInt(8, Random() % 4 ? Random() % 6 : Random() % 256);
    };
    for (const llvm::Argument &Parameter : F.args())
      Values[&Parameter] = Small();
    for (unsigned Cell = 0; Cell < RandomProgram::Cells; ++Cell)
      Memory.emplace_back(Small());
    const llvm::BasicBlock *From = nullptr;
    for (Block = &F.getEntryBlock(); Block;) {
      if (MaxBlocks-- == 0)
        return stop(Execution::TooLong), Result;
      llvm::SmallVector<Concrete> Incoming;
      for (const llvm::PHINode &Phi : Block->phis())
        Incoming.push_back(get(Phi.getIncomingValueForBlock(From)));
      for (auto [Phi, V] : llvm::zip(Block->phis(), Incoming))
        Values[&Phi] = V;
      From = Block;
      for (const llvm::Instruction &I : *From) {
        Concrete V = step(I);
        if (!Block)
          break;
        if (V && Watch && I.getType()->isIntegerTy())
          Watch(I, *V);
        Values[&I] = V;
      }
    }
    return Result;
  }

private:
  Concrete stop(decltype(Execution::Outcome) Why) {
    Result.Outcome = Why;
    Block = nullptr;
    return {};
  }

  /// A pointer is an index into Memory.
  Concrete get(const llvm::Value *V) {
    if (const auto *Number = llvm::dyn_cast<llvm::ConstantInt>(V))
      return Number->getValue();
    if (llvm::isa<llvm::GlobalVariable>(V))
      return llvm::APInt(64, 0);
    if (const auto *Step = llvm::dyn_cast<llvm::ConstantExpr>(V))
      return address(*Step);
    return Values.lookup(V);
  }

  Concrete address(const llvm::User &Step) {
    Concrete Base = get(Step.getOperand(0)), Offset = get(Step.getOperand(1));
    return Base && Offset ? Concrete(*Base + Offset->sext(64)) : Concrete();
  }

  Concrete step(const llvm::Instruction &I) {
    using namespace llvm;
    if (isa<PHINode>(I))
      return get(&I);
    if (const auto *Slot = dyn_cast<AllocaInst>(&I)) {
      size_t First = Memory.size();
      Memory.resize(First + get(Slot->getArraySize())->getZExtValue() *
                                I.getDataLayout().getTypeAllocSize(
                                    Slot->getAllocatedType()));
      return APInt(64, First);
    }
    if (isa<FreezeInst>(I))
      return get(I.getOperand(0))
          .value_or(APInt(I.getType()->getIntegerBitWidth(), 0));
    // Scopes and stack marks.
    if (isa<IntrinsicInst>(I) && !I.getType()->isIntegerTy())
      return {};
    if (const Value *Pointer = getLoadStorePointerOperand(&I)) {
      Concrete At = get(Pointer);
      if (!At || At->uge(Memory.size()))
        return stop(Execution::Undefined);
      Result.Operations += isa<LoadInst>(I);
      Concrete &Cell = Memory[At->getZExtValue()];
      return isa<LoadInst>(I) ? Cell : Cell = get(I.getOperand(0));
    }
    if (I.isTerminator() || (isa<CallInst>(I) && !isa<IntrinsicInst>(I)))
      return control(I);
    const auto *Step = dyn_cast<GetElementPtrInst>(&I);
    Result.Operations += !Step || !Step->hasAllConstantIndices();
    return Step ? address(I) : compute(I);
  }

  Concrete control(const llvm::Instruction &I) {
    using namespace llvm;
    if (const auto *Jump = dyn_cast<BranchInst>(&I);
        Jump && Jump->isUnconditional())
      return Block = Jump->getSuccessor(0), Concrete();
    Concrete V = isa<UnreachableInst>(I) ? Concrete() : get(I.getOperand(0));
    if (!V)
      return stop(Execution::Undefined);
    if (isa<BranchInst>(I))
      return Block = I.getSuccessor(V->isZero()), Concrete();
    if (const auto *Switch = dyn_cast<SwitchInst>(&I))
      return Block = Switch->findCaseValue(ConstantInt::get(I.getContext(), *V))
                         ->getCaseSuccessor(),
             Concrete();
    Result.Observed.push_back(V);
    if (isa<ReturnInst>(I))
      append_range(Result.Observed,
                   ArrayRef(Memory).take_front(RandomProgram::Cells));
    return isa<ReturnInst>(I) || V->urem(4) == 0 ? stop(Execution::Ended)
                                                 : Concrete();
  }

  Concrete compute(const llvm::Instruction &I) {
    using namespace llvm;
    Concrete A = get(I.getOperand(0));
    unsigned Width = I.getType()->getIntegerBitWidth();
    if (isa<SelectInst>(I))
      return A ? get(I.getOperand(A->isOne() ? 1 : 2)) : A;
    if (isa<CastInst>(I) && A)
      return isa<ZExtInst>(I) && I.hasNonNeg() && A->isNegative() ? Concrete()
             : isa<SExtInst>(I) ? A->sext(Width)
                                : A->zextOrTrunc(Width);
    Concrete B = isa<CastInst>(I) ? A : get(I.getOperand(1));
    if (I.isIntDivRem() &&
        (!B ||
         !computeBinary(I.getOpcode(), A.value_or(APInt::getSignMask(Width)),
                        *B, false, false)))
      return stop(Execution::Undefined);
    if (!A || !B)
      return {};
    if (const auto *Compare = dyn_cast<ICmpInst>(&I))
      return APInt(1, ICmpInst::compare(*A, *B, Compare->getPredicate()));
    if (const auto *Choice = dyn_cast<MinMaxIntrinsic>(&I))
      return ICmpInst::compare(*A, *B, Choice->getPredicate()) ? A : B;
    bool MayWrap = isa<OverflowingBinaryOperator>(I);
    Concrete V =
        computeBinary(I.getOpcode(), *A, *B, MayWrap && I.hasNoSignedWrap(),
                      MayWrap && I.hasNoUnsignedWrap());
    if (V && isa<PossiblyExactOperator>(I) && I.isExact() &&
        (I.isShift() ? V->shl(*B) : *V * *B) != *A)
      return {};
    return V;
  }

  llvm::DenseMap<const llvm::Value *, Concrete> Values;
  std::vector<Concrete> Memory;
  const llvm::BasicBlock *Block = nullptr;
  Execution Result;
};

} // namespace fixopt

#endif
