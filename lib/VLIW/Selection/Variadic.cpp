// Variadic arguments of the program's own functions.
//
// clang has expanded va_arg for the System V ABI of x86-64, and has split small
// structs into the registers that they would take there. A struct's alignment
// is lost in that: `struct { _Alignas(16) long x; }` arrives as one i64, which
// va_arg seeks in a saved register, but on the stack at a multiple of 16. So
// the only layout that va_arg always reads correctly is the ABI's own. The
// caller builds it among its outgoing arguments:
//
//   0    the va_list: two offsets into the save area, and both areas' addresses
//   32   the register save area: 6 integers of 8 bytes, and 8 floats of 16
//   208  the overflow area, for what the registers have no room for
//
// The list's address is one more argument after the named ones, and va_start
// copies the list.
#include "Selector.h"

using namespace llvm;

namespace fixopt::vliw {

static constexpr uint64_t ListBytes = 24, SaveArea = 32;
/// Offsets into the save area, as the list has them.
static constexpr uint64_t IntegersEnd = 48, FloatsEnd = 176;

namespace {

/// Gives out the registers of the ABI, as places in the save area.
struct SavedRegisters {
  uint64_t Integers = 0, Floats = IntegersEnd;

  /// Nothing if the scalar belongs in memory. A wide integer is never split.
  std::optional<uint64_t> take(Type *Ty) {
    if (Ty->isX86_FP80Ty())
      return std::nullopt;
    if (Ty->isFloatingPointTy() || Ty->isVectorTy())
      return advance(Floats, 16, FloatsEnd);
    return advance(
        Integers,
        Ty->isPointerTy() ? 8 : alignTo(Ty->getIntegerBitWidth(), 64) / 8,
        IntegersEnd);
  }

private:
  static std::optional<uint64_t> advance(uint64_t &Next, uint64_t Bytes,
                                         uint64_t End) {
    if (Next + Bytes > End)
      return std::nullopt;
    return std::exchange(Next, Next + Bytes);
  }
};

} // namespace

/// LLVM passes the fields of an aggregate value one by one.
void Selector::addScalars(const Argument &Whole,
                          SmallVectorImpl<Argument> &Scalars) {
  if (Whole.CopyAlignment || !Whole.Type->isAggregateType())
    return Scalars.push_back(Whole);
  ArrayRef<Operand> Rest = Whole.Value;
  for (uint64_t Field = 0; !Rest.empty(); ++Field) {
    Type *Inner = GetElementPtrInst::getTypeAtIndex(Whole.Type, Field);
    size_t Count = shapeOf(Inner).size();
    addScalars({Parts(Rest.take_front(Count)), Inner, Whole.IsVariadic},
               Scalars);
    Rest = Rest.drop_front(Count);
  }
}

Operand Selector::buildList(ArrayRef<Argument> Arguments,
                            uint64_t &StackBytes) {
  SmallVector<Argument> Scalars;
  Align Strictest(16);
  for (const Argument &Given : Arguments) {
    if (Given.IsVariadic)
      Strictest = std::max(Strictest, Given.CopyAlignment.valueOrOne());
    if (Given.IsVariadic || !Given.CopyAlignment)
      addScalars(Given, Scalars);
  }
  // va_arg rounds up addresses, and the stack is aligned to 16 bytes only.
  int64_t Slack = Strictest.value() - 16;
  uint64_t Start = alignTo(StackBytes, 16) + Slack;
  Operand List = add(outgoing(0), imm(Start));
  if (Slack)
    List = emit(Opcode::And, {List, imm(-Strictest.value())});

  AccessFacts Facts = freshBase();
  SavedRegisters Registers, AfterNamed;
  uint64_t End = SaveArea + FloatsEnd;
  for (const Argument &Given : Scalars) {
    std::optional<uint64_t> Saved =
        Given.CopyAlignment ? std::nullopt : Registers.take(Given.Type);
    if (!Given.IsVariadic) {
      assert(End == SaveArea + FloatsEnd && "the named arguments come first");
      AfterNamed = Registers;
    } else if (Saved) {
      storeVariadic(List, SaveArea + *Saved, Given, Facts);
    } else {
      Align Alignment =
          Given.CopyAlignment.value_or(Layout.getABITypeAlign(Given.Type));
      uint64_t Offset = alignTo(End, std::min(Alignment, Strictest));
      storeVariadic(List, Offset, Given, Facts);
      End = alignTo(Offset + Layout.getTypeAllocSize(Given.Type), 8);
    }
  }
  storePart(List, {64, Integer, 0},
            imm(AfterNamed.Floats << 32 | AfterNamed.Integers), Facts);
  storePart(List, {64, Integer, 8}, add(List, imm(SaveArea + FloatsEnd)),
            Facts);
  storePart(List, {64, Integer, 16}, add(List, imm(SaveArea)), Facts);
  StackBytes = Start + End;
  // A call takes values, and the list may be at the stack pointer itself.
  return List.isRegister() ? emit(Opcode::Move, List) : List;
}

void Selector::storeVariadic(Operand Area, uint64_t Offset,
                             const Argument &Given, const AccessFacts &Facts) {
  constexpr uint64_t MaxCopy = 1 << 16;
  assert(Offset % 8 == 0 && "every variadic argument starts a word");
  if (!Given.CopyAlignment) {
    for (auto [Piece, Limb] : zip(shapeOf(Given.Type), Given.Value))
      storePart(Area,
                {Given.Type->isAggregateType() ? Piece.Bits : 64, Piece.Class,
                 Offset + Piece.Offset},
                Limb, Facts);
    return;
  }
  uint64_t Size = Layout.getTypeAllocSize(Given.Type);
  if (Size > MaxCopy)
    return refuse("a variadic argument of more than " + Twine(MaxCopy) +
                  " bytes");
  copyInline(add(Area, imm(Offset)), Given.Value[0], Size, false);
}

/// Other targets and conventions have lists of other shapes.
void Selector::copyList(Operand To, Operand From, StringRef Name) {
  const Triple &Host = F.getParent()->getTargetTriple();
  if (!Host.empty() && (Host.getArch() != Triple::x86_64 || Host.isOSWindows()))
    return refuse("'" + Name + "' for the target " + Host.str());
  if (F.getCallingConv() == CallingConv::Win64)
    return refuse("'" + Name + "' in the Windows calling convention");
  copyInline(To, From, ListBytes, /*MayOverlap=*/false);
}

} // namespace fixopt::vliw
