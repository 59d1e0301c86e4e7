// Random functions over small integers, with any control flow.
#ifndef FIXOPT_TEST_RANDOMPROGRAM_H
#define FIXOPT_TEST_RANDOMPROGRAM_H

#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/Module.h"

#include <random>

namespace fixopt {

/// Builds `i8 @f(i8, i8, i8)` as a front end would, with variables in stack
/// slots. It uses the array @cells, and calls @observe, which may not return.
class RandomProgram {
public:
  static constexpr unsigned Cells = 4, Parameters = 3;

  /// With \p MostlyCopies, a few values go round in a larger graph, so that
  /// merges often turn out to have equal inputs.
  RandomProgram(llvm::Module &M, unsigned Seed, bool Acyclic = false,
                bool MostlyCopies = false)
      : Random(Seed), Builder(M.getContext()), Acyclic(Acyclic),
        MostlyCopies(MostlyCopies), Variety(Seed % 2 ? 4 : 16) {
    using namespace llvm;
    Type *Byte = Builder.getInt8Ty();
    Memory = new GlobalVariable(M, ArrayType::get(Byte, Cells), false,
                                GlobalValue::ExternalLinkage, nullptr, "cells");
    Observe = M.getOrInsertFunction("observe", Builder.getVoidTy(), Byte);
    cast<Function>(Observe.getCallee())->setOnlyAccessesInaccessibleMemory();
    F = Function::Create(
        FunctionType::get(Byte, SmallVector<Type *>(Parameters, Byte), false),
        GlobalValue::ExternalLinkage, "f", M);
    for (unsigned Count = 3 + pick(MostlyCopies ? 14 : 8); Count--;)
      Blocks.push_back(BasicBlock::Create(M.getContext(), "b", F));
    Builder.SetInsertPoint(Blocks[0]);
    for (unsigned Index = 0; Index < 5; ++Index) {
      Slots.push_back(Builder.CreateAlloca(Byte, nullptr, "v"));
      Builder.CreateStore(Index < Parameters ? F->getArg(Index) : constant(),
                          Slots.back());
    }
    for (unsigned Index = 0; Index < Blocks.size(); ++Index) {
      Builder.SetInsertPoint(Blocks[Index]);
      for (unsigned Count = pick(4); Count--;)
        addStatement();
      addTerminator(Index);
    }
  }

  llvm::Function &function() const { return *F; }

private:
  unsigned pick(unsigned Count) { return Random() % Count; }

  llvm::Value *constant() {
    static constexpr uint8_t Usual[] = {1, 2, 0, 7, 255, 4, 128, 127};
    return Builder.getInt8(Usual[pick(std::min(Variety, 8U))]);
  }
  llvm::Value *variable(unsigned Choices = 5) {
    return Builder.CreateLoad(Builder.getInt8Ty(), Slots[pick(Choices)]);
  }
  llvm::Value *cell() {
    llvm::Value *Index = pick(2) ? Builder.CreateAnd(variable(2), Cells - 1)
                                 : Builder.getInt8(pick(2));
    return Builder.CreateInBoundsGEP(
        Builder.getInt8Ty(), Memory,
        Builder.CreateZExt(Index, Builder.getInt64Ty()));
  }

  /// With little variety, the same expressions come up again and again.
  llvm::Value *expression(unsigned Depth) {
    using I = llvm::Instruction;
    static constexpr I::BinaryOps Codes[] = {
        I::Add, I::Mul,  I::UDiv, I::Sub,  I::And,  I::Or,   I::Xor, I::Add,
        I::Shl, I::LShr, I::AShr, I::SDiv, I::SRem, I::URem, I::Add, I::Sub};
    if (Depth == 0)
      return pick(4) ? variable(std::min(Variety / 2, 5U)) : constant();
    if (pick(6) == 0)
      return Builder.CreateLoad(Builder.getInt8Ty(), cell());
    if (Variety > 4 && pick(4) == 0)
      return conversion(Depth);
    llvm::Value *Left = expression(pick(Depth));
    I::BinaryOps Code = Codes[pick(Variety)];
    llvm::Value *Right =
        I::isShift(Code) ? Builder.getInt8(pick(8)) : expression(pick(Depth));
    auto *Result =
        Builder.Insert(llvm::BinaryOperator::Create(Code, Left, Right));
    if (llvm::isa<llvm::OverflowingBinaryOperator>(Result)) {
      Result->setHasNoSignedWrap(pick(3) == 0);
      Result->setHasNoUnsignedWrap(pick(8) == 0);
    } else if (llvm::isa<llvm::PossiblyExactOperator>(Result)) {
      Result->setIsExact(pick(16) == 0);
    }
    return Result;
  }

  llvm::Value *conversion(unsigned Depth) {
    llvm::Value *Inner = expression(Depth - 1);
    if (pick(2)) {
      llvm::Value *Other = expression(0);
      return Builder.CreateSelect(condition(), Inner, Other);
    }
    Inner = pick(3) ? Builder.CreateIntCast(
                          Inner, Builder.getIntNTy(pick(2) ? 4 : 16), pick(2))
                    : condition();
    return Builder.CreateIntCast(Inner, Builder.getInt8Ty(), pick(2));
  }

  llvm::Value *condition() {
    llvm::Value *Left = pick(3) ? variable() : expression(1);
    llvm::Value *Right = pick(2) ? variable() : constant();
    if (bool IsSigned = pick(2); pick(4) == 0) {
      Left = Builder.CreateIntCast(Left, Builder.getInt16Ty(), IsSigned);
      Right = Builder.CreateIntCast(Right, Builder.getInt16Ty(), IsSigned);
    }
    llvm::Value *Test =
        Builder.CreateICmp(llvm::CmpInst::Predicate(
                               llvm::CmpInst::FIRST_ICMP_PREDICATE + pick(10)),
                           Left, Right);
    return pick(8) ? Test : Builder.CreateNot(Test);
  }

  void addCopy() {
    auto Place = [&] { return pick(4) ? Slots[pick(3)] : cell(); };
    llvm::Value *From = Place();
    llvm::Value *Copied = Builder.CreateLoad(Builder.getInt8Ty(), From);
    Builder.CreateStore(Copied, pick(2) ? From : Place());
  }

  void addStatement() {
    if (MostlyCopies && pick(4))
      return addCopy();
    unsigned Kind = pick(10);
    if (Kind == 0) {
      llvm::Value *Counter = Slots[pick(5)],
                  *Old = Builder.CreateLoad(Builder.getInt8Ty(), Counter);
      Builder.CreateStore(Builder.CreateAdd(Old,
                                            Builder.getInt8(pick(3) ? 1 : 255),
                                            "", false, pick(2)),
                          Counter);
      return;
    }
    llvm::Value *Result = expression(Variety > 4 ? pick(5) : 1);
    if (Kind == 1)
      Builder.CreateCall(Observe, Result);
    else
      Builder.CreateStore(
          Result, Kind < 4 ? cell() : Slots[4 - pick(Variety > 4 ? 5 : 4)]);
  }

  void addTerminator(unsigned Index) {
    auto Target = [&] {
      unsigned First = Acyclic || pick(4) ? Index + 1 : 1;
      return Blocks[First + pick(Blocks.size() - First)];
    };
    if (Index + 1 == Blocks.size()) {
      llvm::Value *Result = expression(1);
      Builder.CreateRet(Builder.CreateXor(Result, variable()));
    } else if (unsigned Kind = pick(8); Kind < 2) {
      Builder.CreateBr(Target());
    } else if (Kind == 2) {
      llvm::SwitchInst *Switch =
          Builder.CreateSwitch(variable(), Blocks[Index + 1]);
      for (uint8_t Case : {0, 1, 255})
        Switch->addCase(Builder.getInt8(Case), Target());
    } else {
      llvm::Value *Test = condition();
      Builder.CreateCondBr(Test, Blocks[Index + 1], Target());
    }
  }

  std::mt19937 Random;
  llvm::IRBuilder<> Builder;
  bool Acyclic, MostlyCopies;
  unsigned Variety;
  llvm::Function *F;
  llvm::GlobalVariable *Memory;
  llvm::FunctionCallee Observe;
  std::vector<llvm::BasicBlock *> Blocks;
  std::vector<llvm::Value *> Slots;
};

} // namespace fixopt

#endif
