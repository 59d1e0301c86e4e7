// From LLVM's types and values to parts.
#include "Selector.h"

#include "llvm/IR/DebugInfoMetadata.h"

using namespace llvm;

namespace fixopt::vliw {

static constexpr unsigned MaxParts = 1024, MaxNesting = 64;

void Selector::refuse(const Twine &What) {
  if (!Refusal.empty())
    return;
  raw_string_ostream OS(Refusal);
  const DILocation *Place =
      Selecting ? Selecting->getDebugLoc().get() : nullptr;
  if (Place && Place->getLine())
    OS << Place->getFilename() << ':' << Place->getLine() << ':'
       << Place->getColumn();
  else
    OS << F.getParent()->getSourceFileName();
  OS << ": error: in function '" << F.getName() << "': cannot select " << What;
  if (Selecting)
    OS << '\n' << *Selecting;
}

unsigned Selector::bitsOf(Type *Ty) const {
  return Layout.getTypeSizeInBits(Ty).getKnownMinValue();
}

/// The calling convention packs two floats into a vector, so short vectors are
/// carried as their bits.
static bool isScalar(Type *Ty) {
  if (isa<FixedVectorType>(Ty))
    return Ty->getScalarSizeInBits() >= 8 &&
           Ty->getPrimitiveSizeInBits().getFixedValue() <= 64;
  if (Ty->isPointerTy())
    return Ty->getPointerAddressSpace() == 0;
  return Ty->isIntegerTy() || (Ty->isFloatingPointTy() && !Ty->isPPC_FP128Ty());
}

void Selector::addShape(Type *Ty, uint64_t Offset, Shape &Out, unsigned Depth) {
  if (Out.size() > MaxParts || Depth > MaxNesting)
    return refuse("a value of more than " + Twine(MaxParts) +
                  " registers, or nested more than " + Twine(MaxNesting) +
                  " deep");
  if (Ty->isVoidTy() || Ty->isEmptyTy())
    return;
  if (auto *Struct = dyn_cast<StructType>(Ty)) {
    const StructLayout *Fields = Layout.getStructLayout(Struct);
    for (auto [Field, Inner] : enumerate(Struct->elements()))
      addShape(Inner,
               Offset + Fields->getElementOffset(Field).getKnownMinValue(), Out,
               Depth + 1);
  } else if (auto *Array = dyn_cast<ArrayType>(Ty)) {
    Type *Inner = Array->getElementType();
    uint64_t Size = Layout.getTypeAllocSize(Inner).getKnownMinValue();
    for (uint64_t At = 0; At < Array->getNumElements() && Refusal.empty(); ++At)
      addShape(Inner, Offset + At * Size, Out, Depth + 1);
  } else if (isScalar(Ty)) {
    RegisterClass Class = Ty->isFloatTy() || Ty->isDoubleTy() ? Float : Integer;
    for (unsigned Low = 0, Bits = bitsOf(Ty); Low < Bits; Low += 64)
      Out.push_back(
          {std::min(Bits - Low, 64U), Class, Offset + Low / 8, Bits == 1});
  } else {
    std::string Name;
    raw_string_ostream(Name) << *Ty;
    refuse("the type '" + Name + "'");
  }
}

Selector::Shape Selector::shapeOf(Type *Ty) {
  Shape Result;
  addShape(Ty, 0, Result, 0);
  return Result;
}

Parts Selector::newParts(Type *Ty) {
  Parts Result;
  for (const Part &Piece : shapeOf(Ty))
    Result.push_back(P.newValue(Piece.Class));
  return Result;
}

bool Selector::fits(const Parts &Value, Type *Ty) {
  return llvm::equal(shapeOf(Ty), Value, [&](const Part &Piece, Operand Limb) {
    if (Limb.isVirtual())
      return P.Classes[Limb.Index] == Piece.Class;
    if (!Limb.isImmediate())
      return Piece.Bits == 64;
    return Piece.IsTruth ? isUInt<1>(Limb.Value)
                         : isIntN(Piece.Bits, Limb.Value);
  });
}

Parts Selector::limbsOf(const APInt &Bits) {
  if (Bits.getBitWidth() == 1)
    return {imm(Bits.getZExtValue())};
  APInt Whole = Bits.sext(alignTo(Bits.getBitWidth(), 64));
  Parts Result;
  for (uint64_t Limb : ArrayRef(Whole.getRawData(), Whole.getNumWords()))
    Result.push_back(imm(Limb));
  return Result;
}

Parts Selector::constantParts(const Constant *C) {
  Type *Ty = C->getType();
  Parts Zeros(shapeOf(Ty).size());
  if (C->isNullValue() || isa<UndefValue>(C) || !Refusal.empty())
    return Zeros;
  if (std::optional<Operand> Known = Symbols.evaluate(C))
    return {*Known};
  if (const auto *Expression = dyn_cast<ConstantExpr>(C)) {
    if (ConstantDepth == MaxNesting)
      return refuse("a constant nested this deep"), Zeros;
    Instruction *Code = Expression->getAsInstruction();
    ++ConstantDepth;
    Parts Result = select(*Code);
    --ConstantDepth;
    Code->deleteValue();
    return Refusal.empty() ? Result : Zeros;
  }
  if (auto *Vector = dyn_cast<FixedVectorType>(Ty)) {
    unsigned Bits = Vector->getScalarSizeInBits();
    Operand Packed;
    for (unsigned Lane = 0; Lane < Vector->getNumElements(); ++Lane) {
      Operand Value = zeroExtend(operandOf(C->getAggregateElement(Lane)), Bits);
      Packed = narrowOp(
          Instruction::Or, Packed,
          narrowOp(Instruction::Shl, Value, imm(Lane * Bits), bitsOf(Ty)),
          bitsOf(Ty));
    }
    return {Packed};
  }
  if (const auto *Number = dyn_cast<ConstantInt>(C))
    return limbsOf(Number->getValue());
  if (const auto *Real = dyn_cast<ConstantFP>(C))
    return limbsOf(Real->getValue().bitcastToAPInt());
  if (!Ty->isAggregateType())
    return refuse("the constant '" + C->getName() + "'"), Zeros;
  Parts Result;
  for (unsigned Field = 0; Result.size() < Zeros.size(); ++Field)
    append_range(Result, constantParts(C->getAggregateElement(Field)));
  return Result;
}

Parts Selector::partsOf(const Value *V) {
  if (const auto *C = dyn_cast<Constant>(V))
    return constantParts(C);
  // A variable's address is cheaper to compute again than to keep.
  if (const auto *Alloca = dyn_cast<AllocaInst>(V);
      Alloca && Alloca->isStaticAlloca())
    return {staticAddress(*Alloca)};
  return Values.lookup(V);
}

Operand Selector::emit(Opcode Code, ArrayRef<Operand> Uses, unsigned Width,
                       RegisterClass Class, unsigned Test) {
  unsigned Kind = unsigned(Code) << 24 | Width << 16 | Class << 8 | Test;
  auto [It, IsNew] =
      Available.try_emplace({Kind, SmallVector<Operand, 3>(Uses)});
  if (IsNew) {
    Op O(Code, It->second = P.newValue(Class), Uses, Width);
    O.Test = Test;
    append(std::move(O));
  }
  return It->second;
}

std::pair<Operand, Operand> Selector::addendsOf(Operand Total) {
  // Looking into other blocks would keep both addends alive on the way here.
  if (auto It = Sums.find(Total.Index);
      Total.isVirtual() && It != Sums.end() &&
      (It->second.Block == Current || It->second.A.isRegister()))
    return {It->second.A, It->second.B};
  return {Total, imm(0)};
}

Operand Selector::add(Operand A, Operand B) {
  if (A.isImmediate() || (A.isConstant() && !B.isConstant()))
    std::swap(A, B);
  if (B.isImmediate()) {
    if (A.isConstant() || !B.Value)
      return {A.Kind, A.Index, int64_t(uint64_t(A.Value) + B.Value)};
    if (auto [Base, Offset] = addendsOf(A); Offset.isConstant()) {
      A = Base;
      B = add(Offset, B);
    }
  }
  Operand Total = emit(Opcode::Add, {A, B});
  if (A != Operand::reg(StackPointer) || !P.IsDynamic)
    Sums[Total.Index] = {A, B, Current};
  return Total;
}

Parts Selector::selectAggregate(const Instruction &I) {
  const auto *Insert = dyn_cast<InsertValueInst>(&I);
  Type *Ty = I.getOperand(0)->getType();
  uint64_t First = 0;
  for (unsigned Index :
       Insert ? Insert->getIndices() : cast<ExtractValueInst>(I).getIndices()) {
    if (auto *Struct = dyn_cast<StructType>(Ty)) {
      for (Type *Before : Struct->elements().take_front(Index))
        First += shapeOf(Before).size();
      Ty = Struct->getElementType(Index);
    } else {
      Ty = Ty->getArrayElementType();
      First += Index * shapeOf(Ty).size();
    }
  }
  Parts Whole = partsOf(I.getOperand(0));
  if (!Insert)
    return Parts(ArrayRef(Whole).slice(First, shapeOf(Ty).size()));
  llvm::copy(partsOf(I.getOperand(1)), Whole.begin() + First);
  return Whole;
}

Parts Selector::selectVector(const Instruction &I) {
  auto *Vector = cast<FixedVectorType>(I.getOperand(0)->getType());
  unsigned Bits = Vector->getScalarSizeInBits();
  auto Position = [&](Operand Lane) {
    return narrowOp(Instruction::Mul, Lane, imm(Bits), 64);
  };
  auto Extract = [&](Operand From, Operand Lane) {
    return narrowOp(Instruction::LShr, From, Position(Lane), 64);
  };
  auto Insert = [&](Operand Into, Operand Lane, Operand Value) {
    Operand At = Position(Lane);
    Operand Changed =
        zeroExtend(emit(Opcode::Xor, {Extract(Into, Lane), Value}), Bits);
    return emit(Opcode::Xor,
                {Into, narrowOp(Instruction::Shl, Changed, At, 64)},
                bitsOf(I.getType()));
  };
  Operand First = operandOf(I.getOperand(0));
  Operand Second = operandOf(I.getOperand(1));
  auto Lane = [&] {
    const Value *Index = I.getOperand(I.getNumOperands() - 1);
    return resize(partsOf(Index), bitsOf(Index->getType()), 64, false)[0];
  };
  if (isa<ExtractElementInst>(I))
    return {emit(Opcode::Extend, Extract(First, Lane()), Bits,
                 shapeOf(I.getType())[0].Class)};
  if (isa<InsertElementInst>(I))
    return {Insert(First, Lane(), Second)};
  Operand Result;
  int Lanes = Vector->getNumElements();
  for (auto [To, From] : enumerate(cast<ShuffleVectorInst>(I).getShuffleMask()))
    if (From >= 0)
      Result =
          Insert(Result, imm(To),
                 Extract(From < Lanes ? First : Second, imm(From % Lanes)));
  return {Result};
}

} // namespace fixopt::vliw
