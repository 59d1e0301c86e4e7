// Addresses, variables, loads and stores.
#include "Selector.h"

#include "llvm/IR/GetElementPtrTypeIterator.h"

using namespace llvm;

namespace fixopt::vliw {

static constexpr uint64_t StackAlignment = 16, InlineBytes = 128;

Operand Selector::reserve(uint64_t Size, Align Alignment) {
  assert(Alignment <= StackAlignment && "a frame is aligned no further");
  uint64_t Offset = alignTo(P.LocalBytes, Alignment);
  if (Size >> 40 || (P.LocalBytes = Offset + Size) >> 40)
    refuse("a frame of more than a terabyte");
  return Operand::local(Offset);
}

Operand Selector::staticAddress(const AllocaInst &Alloca) {
  int64_t Alignment = Alloca.getAlign().value();
  int64_t Slack = Alignment > int64_t(StackAlignment) ? Alignment - 1 : 0;
  auto [It, IsNew] = Variables.try_emplace(&Alloca);
  if (IsNew)
    It->second = reserve(Alloca.getAllocationSize(Layout)
                                 .value_or(TypeSize::getFixed(INT64_MAX))
                                 .getKnownMinValue() +
                             Slack,
                         std::min(Alloca.getAlign(), Align(StackAlignment)));
  Operand Address = add(P.frameBase(), It->second);
  return Slack ? emit(Opcode::And, {add(Address, imm(Slack)), imm(-Alignment)})
               : Address;
}

Operand Selector::allocateDynamic(const AllocaInst &Alloca) {
  const Value *Count = Alloca.getArraySize();
  Operand Size =
      narrowOp(Instruction::Mul,
               resize(partsOf(Count), bitsOf(Count->getType()), 64, false)[0],
               imm(Layout.getTypeAllocSize(Alloca.getAllocatedType())), 64);
  assert(P.IsDynamic && "the frame needs a base that does not move");
  // The outgoing arguments stay at the bottom, and move down with it.
  Operand Stack = Operand::reg(StackPointer), Top = P.newValue(Integer);
  append({Opcode::Add, Top, {Stack, Operand::local(0)}});
  int64_t Alignment = std::max(Alloca.getAlign().value(), StackAlignment);
  Operand Start =
      emit(Opcode::And, {emit(Opcode::Sub, {Top, Size}), imm(-Alignment)});
  append({Opcode::Sub, Stack, {Start, Operand::local(0)}});
  Available.clear();
  return Start;
}

Operand Selector::selectAddress(const GetElementPtrInst &Step) {
  if (Step.getSourceElementType()->isScalableTy())
    return refuse("an address in a scalable type"), Operand();
  uint64_t Offset = 0;
  SmallVector<Operand> Terms;
  for (auto It = gep_type_begin(Step); It != gep_type_end(Step); ++It) {
    const Value *Index = It.getOperand();
    if (StructType *Struct = It.getStructTypeOrNull()) {
      Offset += Layout.getStructLayout(Struct)->getElementOffset(
          cast<ConstantInt>(Index)->getZExtValue());
      continue;
    }
    uint64_t Scale = It.getSequentialElementStride(Layout);
    auto [Count, Bias] = addendsOf(
        resize(partsOf(Index), bitsOf(Index->getType()), 64, true)[0]);
    // So a[i] and a[i + 1] share the scaled index.
    if (Bias.isImmediate())
      Offset += Bias.Value * Scale;
    else
      Count = add(Count, Bias);
    Operand Term = narrowOp(Instruction::Mul, Count, imm(Scale), 64);
    if (Term.isImmediate())
      Offset += Term.Value;
    else
      Terms.push_back(Term);
  }
  // The constant joins a base that has room for it, or else comes last, where
  // an access can take it.
  Operand Address = operandOf(Step.getPointerOperand());
  if (Address.isConstant() || addendsOf(Address).first.isRegister())
    Address = add(Address, imm(std::exchange(Offset, 0)));
  for (Operand Term : Terms)
    Address = add(Address, Term);
  return add(Address, imm(Offset));
}

AccessFacts Selector::freshBase(bool IsVolatile) {
  AccessFacts Facts;
  Facts.Base = LastBase--;
  Facts.IsVolatile = IsVolatile;
  return Facts;
}

static AccessFacts shifted(AccessFacts Facts, uint64_t Offset) {
  if (Facts.Base)
    Facts.Offset += Offset;
  return Facts;
}

Operand Selector::loadPart(Operand Pointer, Part Piece,
                           const AccessFacts &Facts) {
  Operand Result;
  for (unsigned Done = 0, Size = divideCeil(Piece.Bits, 8); Done < Size;) {
    unsigned Bytes = llvm::bit_floor(Size - Done);
    auto [Base, Offset] = addendsOf(add(Pointer, imm(Piece.Offset + Done)));
    Operand Loaded = P.newValue(Piece.Class);
    Op O(Done + Bytes == Size ? Opcode::Load : Opcode::LoadU, Loaded,
         {Base, Offset}, Bytes * 8);
    O.Facts = shifted(Facts, Piece.Offset + Done);
    append(std::move(O));
    Result =
        narrowOp(Instruction::Or, Result,
                 narrowOp(Instruction::Shl, Loaded, imm(Done * 8), 64), 64);
    Done += Bytes;
  }
  return Piece.Bits % 8 ? emit(Opcode::Extend, Result, Piece.Bits) : Result;
}

void Selector::storePart(Operand Pointer, Part Piece, Operand Value,
                         const AccessFacts &Facts) {
  for (unsigned Done = 0, Size = divideCeil(Piece.Bits, 8); Done < Size;) {
    unsigned Bytes = llvm::bit_floor(Size - Done);
    auto [Base, Offset] = addendsOf(add(Pointer, imm(Piece.Offset + Done)));
    Op O(Opcode::Store, {},
         {Base, Offset, narrowOp(Instruction::AShr, Value, imm(Done * 8), 64)},
         Bytes * 8);
    O.Facts = shifted(Facts, Piece.Offset + Done);
    append(std::move(O));
    Done += Bytes;
  }
}

Parts Selector::load(Operand Pointer, Type *Ty, const AccessFacts &Facts) {
  Parts Result;
  for (const Part &Piece : shapeOf(Ty)) {
    Result.push_back(loadPart(Pointer, Piece, Facts));
    if (Piece.IsTruth)
      Result.back() = zeroExtend(Result.back(), 1);
  }
  return Result;
}

void Selector::store(Operand Pointer, Type *Ty, const Parts &Value,
                     const AccessFacts &Facts) {
  for (auto [Piece, Limb] : zip(shapeOf(Ty), Value))
    storePart(Pointer, Piece, Limb, Facts);
}

static AccessFacts volatileFacts() {
  AccessFacts Facts;
  Facts.IsVolatile = true;
  return Facts;
}

Parts Selector::selectLoad(const LoadInst &Load) {
  Type *Ty = Load.getType();
  Parts Result =
      load(operandOf(Load.getPointerOperand()), Ty,
           Load.isSimple() ? Accesses.lookup(&Load) : volatileFacts());
  auto IsWidening = [&](const User *Reader) {
    return isa<ZExtInst>(Reader) && bitsOf(Reader->getType()) <= 64;
  };
  if ((Ty->isIntegerTy(8) || Ty->isIntegerTy(16) || Ty->isIntegerTy(32)) &&
      all_of(Load.users(), IsWidening)) {
    assert(P.Blocks[Current].Ops.back().isLoad() &&
           P.Blocks[Current].Ops.back().Defs[0] == Result[0] &&
           "a load of a whole power of two is one operation");
    P.Blocks[Current].Ops.back().Code = Opcode::LoadU;
    for (const User *Reader : Load.users())
      Values[Reader] = Result;
  }
  return Result;
}

void Selector::selectStore(const StoreInst &Store) {
  const Value *Stored = Store.getValueOperand();
  Type *Ty = Stored->getType();
  if (const auto *Cut = dyn_cast<TruncInst>(Stored);
      Cut && Cut->getParent() == Store.getParent() && bitsOf(Ty) % 8 == 0)
    Stored = Cut->getOperand(0);
  Parts Value = partsOf(Stored);
  store(operandOf(Store.getPointerOperand()), Ty, Value,
        Store.isSimple() ? Accesses.lookup(&Store) : volatileFacts());
}

/// There is one thread, so an atomic operation needs only to keep its place.
Parts Selector::selectAtomic(const Instruction &I) {
  Type *Ty = I.getOperand(1)->getType();
  unsigned Bits = bitsOf(Ty);
  Operand Pointer = operandOf(I.getOperand(0));
  Parts Given = partsOf(I.getOperand(1));
  Parts Old = load(Pointer, Ty, volatileFacts());
  auto Integers = [&](BinaryOps Code) {
    return integerOp(Code, Old, Given, Bits);
  };
  auto Keep = [&](Predicate Test) {
    return choose(compare(Test, Old, Given, Bits), Old, Given, Ty);
  };
  if (isa<AtomicCmpXchgInst>(I)) {
    Operand Equal = compare(CmpInst::ICMP_EQ, Old, Given, Bits);
    store(Pointer, Ty, choose(Equal, partsOf(I.getOperand(2)), Old, Ty),
          volatileFacts());
    Old.push_back(Equal);
    return Old;
  }
  auto Updated = [&](AtomicRMWInst::BinOp Kind) -> Parts {
    switch (Kind) {
    case AtomicRMWInst::Xchg:
      return Given;
    case AtomicRMWInst::Add:
      return Integers(Instruction::Add);
    case AtomicRMWInst::Sub:
      return Integers(Instruction::Sub);
    case AtomicRMWInst::And:
      return Integers(Instruction::And);
    case AtomicRMWInst::Or:
      return Integers(Instruction::Or);
    case AtomicRMWInst::Xor:
      return Integers(Instruction::Xor);
    case AtomicRMWInst::Nand:
      return integerOp(Instruction::Xor, Integers(Instruction::And),
                       limbsOf(APInt::getAllOnes(Bits)), Bits);
    case AtomicRMWInst::Max:
      return Keep(CmpInst::ICMP_SGT);
    case AtomicRMWInst::Min:
      return Keep(CmpInst::ICMP_SLT);
    case AtomicRMWInst::UMax:
      return Keep(CmpInst::ICMP_UGT);
    case AtomicRMWInst::UMin:
      return Keep(CmpInst::ICMP_ULT);
    case AtomicRMWInst::FAdd:
      return floatOp(Instruction::FAdd, Old, Given, Ty);
    case AtomicRMWInst::FSub:
      return floatOp(Instruction::FSub, Old, Given, Ty);
    default:
      refuse("'atomicrmw " + AtomicRMWInst::getOperationName(Kind) + "'");
      return Old;
    }
  };
  store(Pointer, Ty, Updated(cast<AtomicRMWInst>(I).getOperation()),
        volatileFacts());
  return Old;
}

void Selector::copyInline(Operand To, Operand From, uint64_t Size,
                          bool MayOverlap, bool IsVolatile) {
  AccessFacts Source = freshBase(IsVolatile), Sink = freshBase(IsVolatile);
  // A few loads at a time hide their latency without needing many registers.
  size_t Batch = MayOverlap ? SIZE_MAX : 4;
  SmallVector<std::pair<Part, Operand>> Held;
  for (uint64_t Done = 0; Done < Size;) {
    unsigned Bytes = llvm::bit_floor(std::min<uint64_t>(Size - Done, 8));
    Part Piece{Bytes * 8, Integer, Done};
    Held.emplace_back(Piece, loadPart(From, Piece, Source));
    if ((Done += Bytes) < Size && Held.size() < Batch)
      continue;
    for (auto [Place, Value] : std::exchange(Held, {}))
      storePart(To, Place, Value, Sink);
  }
}

void Selector::copy(Operand To, Operand From, Operand Size, bool MayOverlap,
                    bool IsVolatile) {
  if (Size.isImmediate() &&
      uint64_t(Size.Value) <= (MayOverlap ? InlineBytes / 4 : InlineBytes))
    return copyInline(To, From, Size.Value, MayOverlap, IsVolatile);
  call(Symbols.named(MayOverlap ? "memmove" : "memcpy"),
       {{{To}, Int64}, {{From}, Int64}, {{Size}, Int64}}, Int64);
}

void Selector::fill(const MemSetInst &Fill) {
  Operand To = operandOf(Fill.getRawDest());
  Operand Byte = operandOf(Fill.getValue());
  Operand Size = resize(partsOf(Fill.getLength()),
                        bitsOf(Fill.getLength()->getType()), 64, false)[0];
  if (!Size.isImmediate() || uint64_t(Size.Value) > InlineBytes) {
    call(Symbols.named("memset"),
         {{{To}, Int64}, {{Byte}, Int64}, {{Size}, Int64}}, Int64);
    return;
  }
  Operand Word = narrowOp(Instruction::Mul, zeroExtend(Byte, 8),
                          imm(0x0101010101010101), 64);
  AccessFacts Facts = freshBase(Fill.isVolatile());
  for (int64_t Done = 0; Done < Size.Value; Done += 8)
    storePart(To,
              {unsigned(std::min<int64_t>(Size.Value - Done, 8)) * 8, Integer,
               uint64_t(Done)},
              Word, Facts);
}

} // namespace fixopt::vliw
