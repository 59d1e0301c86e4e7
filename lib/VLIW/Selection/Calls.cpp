// The calling convention.
//
// Each part takes the next argument register of its class, or else the next
// eight bytes of the stack. A byval argument is passed as its address, and the
// callee copies it. A result that needs too many registers comes back where the
// stack arguments were. Variadic arguments follow on the stack if the library
// is called directly; any other callee gets a va_list (see Variadic.cpp).
#include "Selector.h"

#include "../Simulator/LibraryNames.h"
#include "llvm/IR/InlineAsm.h"

using namespace llvm;

namespace fixopt::vliw {
namespace {

struct Placement {
  const Machine &Target;
  unsigned Taken[2] = {};
  uint64_t StackBytes = 0;

  bool takeRegister(RegisterClass Class) {
    return Taken[Class]++ < Target.Arguments[Class];
  }
  uint64_t takeStack(uint64_t Size = 8, Align Alignment = Align(8)) {
    uint64_t Offset = alignTo(StackBytes, Alignment);
    StackBytes = alignTo(Offset + Size, 8);
    return Offset;
  }
};

} // namespace

static constexpr Operand IncomingArea{Operand::Incoming};

bool Selector::returnsInMemory(const Shape &Result) const {
  return any_of(BothClasses, [&](RegisterClass Class) {
    return count_if(Result, [&](const Part &Piece) {
             return Piece.Class == Class;
           }) > Machine::ResultRegisters;
  });
}

/// A constant has no class of its own, and counts as an integer.
Operand Selector::passable(Operand Value, RegisterClass Class) {
  assert((!Value.isVirtual() || P.Classes[Value.Index] == Class) &&
         "the value's class chooses the register that it is passed in");
  return Class == Float && Value.isConstant()
             ? emit(Opcode::Move, Value, 64, Float)
             : Value;
}

Operand Selector::outgoing(uint64_t Bytes) {
  P.OutgoingBytes = std::max(P.OutgoingBytes, Bytes);
  return Operand::reg(StackPointer);
}

void Selector::selectEntry() {
  append({Opcode::Enter, {}, {}});
  Placement Places{Target};
  auto Receive = [&](RegisterClass Class) {
    if (!Places.takeRegister(Class))
      return loadPart(add(P.frameBase(), IncomingArea),
                      {64, Class, Places.takeStack()}, {});
    return P.Blocks[0].Ops[0].Defs.emplace_back(P.newValue(Class));
  };
  for (const llvm::Argument &Parameter : F.args())
    for (const Part &Piece : shapeOf(Parameter.getType()))
      Values[&Parameter].push_back(Receive(Piece.Class));
  if (F.isVarArg())
    IncomingList = Receive(Integer);
  for (const llvm::Argument &Parameter : F.args()) {
    if (!Parameter.hasByValAttr() || !Refusal.empty())
      continue;
    Type *Ty = Parameter.getParamByValType();
    uint64_t Size = Layout.getTypeAllocSize(Ty);
    int64_t Alignment =
        Parameter.getParamAlign().value_or(Layout.getABITypeAlign(Ty)).value();
    int64_t Slack = Alignment > 16 ? Alignment - 1 : 0;
    Operand Own =
        add(add(P.frameBase(), reserve(Size + Slack, Align(16))), imm(Slack));
    if (Slack)
      Own = emit(Opcode::And, {Own, imm(-Alignment)});
    copy(Own, std::exchange(Values[&Parameter][0], Own), imm(Size));
  }
}

void Selector::selectReturn(const ReturnInst &Return) {
  Op O(Opcode::Return, {}, {});
  if (const Value *Result = Return.getReturnValue()) {
    Shape Pieces = shapeOf(Result->getType());
    Parts Value = partsOf(Result);
    bool IsInMemory = returnsInMemory(Pieces);
    uint64_t Offset = 0;
    for (auto [Piece, Limb] : zip(Pieces, Value)) {
      if (IsInMemory)
        storePart(add(P.frameBase(), IncomingArea), {64, Piece.Class, Offset},
                  Limb, {});
      else
        O.Uses.push_back(passable(Limb, Piece.Class));
      Offset += 8;
    }
  }
  append(std::move(O));
}

Parts Selector::call(Operand Callee, ArrayRef<Argument> Arguments, Type *Result,
                     bool TakesList) {
  Op O(Opcode::Call, {}, Callee);
  Operand Area = outgoing(0);
  Placement Places{Target};
  AccessFacts Facts = freshBase();
  for (const Argument &Given : Arguments) {
    if (Given.IsVariadic) {
      if (!TakesList)
        storeVariadic(
            Area,
            Places.takeStack(
                Layout.getTypeAllocSize(Given.Type),
                std::min(Layout.getABITypeAlign(Given.Type), Align(16))),
            Given, Facts);
      continue;
    }
    for (auto [Piece, Limb] : zip(shapeOf(Given.Type), Given.Value)) {
      if (Places.takeRegister(Piece.Class))
        O.Uses.push_back(passable(Limb, Piece.Class));
      else
        storePart(Area, {64, Piece.Class, Places.takeStack()}, Limb, Facts);
    }
  }
  if (TakesList && Places.takeRegister(Integer)) {
    O.Uses.push_back(buildList(Arguments, Places.StackBytes));
  } else if (TakesList) {
    Part Place{64, Integer, Places.takeStack()};
    storePart(Area, Place, buildList(Arguments, Places.StackBytes), Facts);
  }
  outgoing(Places.StackBytes);

  Shape Pieces = shapeOf(Result);
  bool IsInMemory = returnsInMemory(Pieces);
  Parts Value = IsInMemory ? Parts() : newParts(Result);
  O.Defs.assign(Value.begin(), Value.end());
  append(std::move(O));
  Available.clear();
  if (IsInMemory)
    for (auto [At, Piece] : enumerate(Pieces))
      Value.push_back(
          loadPart(outgoing(Pieces.size() * 8), {64, Piece.Class, At * 8}, {}));
  return Value;
}

/// Empty assembly is a barrier to optimisers, and hands on its tied operands.
Parts Selector::selectAssembly(const CallInst &Call) {
  const auto *Assembly = cast<InlineAsm>(Call.getCalledOperand());
  InlineAsm::ConstraintInfoVector Constraints = Assembly->ParseConstraints();
  SmallVector<const Value *> Inputs;
  const Use *Next = Call.arg_begin();
  for (const InlineAsm::ConstraintInfo &Constraint : Constraints)
    Inputs.push_back(Constraint.hasArg() ? Next++->get() : nullptr);
  Parts Result;
  Shape Given, Wanted = shapeOf(Call.getType());
  for (const InlineAsm::ConstraintInfo &Constraint : Constraints)
    if (Constraint.hasMatchingInput() && !Constraint.isIndirect) {
      append_range(Result, partsOf(Inputs[Constraint.MatchingInput]));
      append_range(Given, shapeOf(Inputs[Constraint.MatchingInput]->getType()));
    }
  if (!Assembly->getAsmString().trim().empty() ||
      !llvm::equal(Given, Wanted, [](const Part &In, const Part &Out) {
        return In.Bits >= Out.Bits && In.IsTruth == Out.IsTruth;
      }))
    return refuse("inline assembly"), Parts();
  // An output may have another type than its input, and takes the same bits.
  for (auto [Limb, In, Out] : zip(Result, Given, Wanted))
    if (In.Bits != Out.Bits || In.Class != Out.Class)
      Limb = emit(Opcode::Extend, Limb, Out.Bits, Out.Class);
  return Result;
}

Selector::Argument Selector::argumentOf(const CallInst &Call, unsigned Position,
                                        bool IsVariadic, bool IsForLibrary) {
  const Value *Given = Call.getArgOperand(Position);
  Argument Result{partsOf(Given), Given->getType(), IsVariadic};
  if (Call.isByValArgument(Position)) {
    Type *Copied = Call.getParamByValType(Position);
    Result.CopyAlignment =
        Call.getParamAlign(Position).value_or(Layout.getABITypeAlign(Copied));
    Result.Type = IsVariadic ? Copied : Result.Type;
  }
  // These callees read an int where a narrower integer was passed.
  if ((IsVariadic || IsForLibrary) && Result.Type->isIntegerTy() &&
      !Result.CopyAlignment && bitsOf(Result.Type) < 32) {
    Result.Value = resize(Result.Value, bitsOf(Result.Type), 32,
                          Call.paramHasAttr(Position, Attribute::SExt));
    Result.Type = Type::getInt32Ty(F.getContext());
  }
  return Result;
}

Parts Selector::selectCall(const CallInst &Call) {
  if (Call.isInlineAsm())
    return selectAssembly(Call);
  if (const auto *Builtin = dyn_cast<IntrinsicInst>(&Call))
    return selectIntrinsic(*Builtin);
  if (Call.isMustTailCall() && F.isVarArg())
    refuse("a 'musttail' call that forwards variadic arguments");

  // A call without a prototype, or through a cast, does not tell which of its
  // arguments are variadic. The callee does, where it is known.
  const auto *Known = dyn_cast<Function>(
      Call.getCalledOperand()->stripPointerCastsAndAliases());
  bool IsForLibrary = Known && !runsOwnBody(*Known);
  FunctionType *Signature = Known && !IsForLibrary ? Known->getFunctionType()
                                                   : Call.getFunctionType();
  unsigned Named =
      Signature->isVarArg() ? Signature->getNumParams() : Call.arg_size();
  if (IsForLibrary)
    Named = namedArgumentsInLibrary(Globals::nameOf(*Known)).value_or(Named);
  bool TakesList = Signature->isVarArg() && !IsForLibrary;

  SmallVector<Argument> Arguments;
  for (unsigned Position = 0; Position < Call.arg_size(); ++Position)
    Arguments.push_back(
        argumentOf(Call, Position, Position >= Named, IsForLibrary));
  // The list must be where the callee expects it, whatever the call left out.
  while (TakesList && Arguments.size() < Named) {
    Type *Missing = Signature->getParamType(Arguments.size());
    Arguments.push_back({Parts(shapeOf(Missing).size()), Missing});
  }
  Operand Callee = IsForLibrary ? Symbols.addressOf(*Known)
                                : operandOf(Call.getCalledOperand());
  return Refusal.empty() ? call(Callee, Arguments, Call.getType(), TakesList)
                         : Parts();
}

} // namespace fixopt::vliw
