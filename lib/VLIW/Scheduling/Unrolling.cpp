// Unrolling of the inner loops that are not pipelined.
#include "../IR/Loops.h"
#include "fixopt/VLIW/Liveness.h"
#include "fixopt/VLIW/Scheduling.h"

#include <map>

using namespace llvm;

namespace fixopt::vliw {

static constexpr size_t MaxOps = 48;

namespace {

/// A loop of one block that counts towards a limit gets a long body with no
/// tests inside, for as long as that many trips are certain. The loop as it was
/// does the rest.
class CountedLoop {
public:
  CountedLoop(Procedure &P, unsigned Header, unsigned Factor)
      : P(P), Header(Header), Factor(Factor), Loop(P.Blocks[Header]) {}

  /// Takes registers from \p Free, if it can use this form at all.
  bool unroll(const Liveness &Live, RegisterSet Free) {
    if (!Loop.endsWith(Opcode::Branch))
      return false;
    if (Loop.Successors[0] != Header)
      Loop.invertBranch();
    findSteps();
    RegisterSet Boundary = toRegisterSet(Live.in(Header)) |
                           toRegisterSet(Live.in(Loop.Successors[1]));
    // Calls and the epilogue read these without naming them.
    Boundary.set(StackPointer).set(FramePointer);
    Spare = Free & ~Boundary & ~Written;
    Temporaries = Written & ~Boundary;
    std::optional<Operand> Limit = takeSpare(Integer);
    if (!Limit || !findCounter())
      return false;

    unsigned Long = P.Blocks.size(), Test = Long + 1, Rest = Long + 2;
    Op IsFar(Opcode::Branch, {}, {Counter, *Limit});
    IsFar.Test = Step > 0 ? (IsSigned ? Lt : LtU) : (IsSigned ? Gt : GtU);
    double Once = Loop.Heat / 8;
    auto Add = [&](std::vector<Op> Ops, const Op &Branch, unsigned Taken,
                   unsigned Otherwise, double Heat) {
      Ops.push_back(Branch);
      return Block{{}, std::move(Ops), {Taken, Otherwise}, {}, Heat};
    };
    unsigned Exit = Loop.Successors[1];
    const Op &GoesOn = Loop.Ops.back();
    P.Blocks[Header] = Add(nearerLimit(*Limit), IsFar, Long, Rest, Once);
    P.Blocks.push_back(Add(longBody(), IsFar, Long, Test, Loop.Heat));
    P.Blocks.push_back(Add({}, GoesOn, Rest, Exit, Once));
    P.Blocks.push_back(
        Add(ArrayRef(Loop.Ops).drop_back(), GoesOn, Rest, Exit, Once));
    return true;
  }

private:
  static bool isStep(const Op &O) {
    return O.Code == Opcode::Add && O.Defs[0] == O.Uses[0] &&
           O.Uses[1].isImmediate() && O.Uses[1].Value &&
           isInt<24>(O.Uses[1].Value) && O.Width >= 32;
  }

  void findSteps() {
    RegisterSet UsedAsValue;
    for (const Op &O : drop_end(Loop.Ops)) {
      bool HasOffset =
          O.accessesMemory() && !O.PostIncrement && O.Uses[1].isConstant();
      if (!isStep(O) || O.Width != 64)
        UsedAsValue |= registersAmong(ArrayRef(O.Uses).drop_front(HasOffset));
      for (const Operand &Def : O.Defs) {
        if (isStep(O) && !Written[Def.Index])
          Steps[Def.Index] = &O;
        else
          Steps.erase(Def.Index);
        Written.set(Def.Index);
      }
    }
    for (auto [Register, O] : Steps)
      Fused[Register] = !UsedAsValue[Register];
  }

  bool findCounter() {
    const Op &Branch = Loop.Ops.back();
    for (unsigned Side : {0, 1}) {
      Counter = Branch.Uses[Side];
      End = Branch.Uses[1 - Side];
      auto It = Counter.isRegister() ? Steps.find(Counter.Index) : Steps.end();
      if (It == Steps.end() || (registersAmong(End) & Written).any())
        continue;
      Step = It->second->Uses[1].Value;
      bool NeedsLess = (Step > 0) == (Side == 0);
      IsSigned = Branch.Test < LtU;
      if (Branch.Test == Ne)
        return true;
      if (IsSigned)
        return NeedsLess ? Branch.Test == Lt || Branch.Test == Le
                         : Branch.Test == Gt || Branch.Test == Ge;
      return It->second->Width == 64 && Branch.Test == (NeedsLess ? LtU : GtU);
    }
    return false;
  }

  /// Short of this the counter is sure to stay short of its end for the trips
  /// of one long body. It saturates.
  std::vector<Op> nearerLimit(Operand Limit) const {
    uint64_t Distance = Step * int64_t(Factor - 1);
    uint64_t Extreme = Step > 0 ? (IsSigned ? INT64_MIN : 0)
                                : (IsSigned ? INT64_MAX : UINT64_MAX);
    Opcode Clamp = Step > 0 ? (IsSigned ? Opcode::Max : Opcode::MaxU)
                            : (IsSigned ? Opcode::Min : Opcode::MinU);
    return {{Clamp, Limit, {End, Operand::immediate(Extreme + Distance)}},
            {Opcode::Sub, Limit, {Limit, Operand::immediate(Distance)}}};
  }

  std::optional<Operand> takeSpare(RegisterClass Class) {
    for (unsigned Position = 0; Position < MaxRegisters; ++Position)
      if (unsigned Register = registerOf(Class, Position); Spare[Register])
        return Spare.reset(Register), Operand::reg(Register);
    return std::nullopt;
  }

  static void moveToCopy(AccessFacts &Facts, unsigned Copy) {
    if (Facts.Stride)
      Facts.Offset += Copy * uint64_t(*Facts.Stride);
    else if (Copy)
      Facts.Base = 0;
    if (Copy && !Facts.OnEveryTrip)
      Facts.Number = 0;
  }

  /// Pointers are stepped once, and the accesses' offsets make up for it. Each
  /// copy has its own temporaries while registers last.
  std::vector<Op> longBody() {
    std::vector<Op> Ops;
    std::map<unsigned, uint64_t> Owed;
    for (unsigned Copy = 0; Copy < Factor; ++Copy) {
      std::map<unsigned, Operand> Names;
      for (Op O : drop_end(Loop.Ops)) {
        if (isStep(O) && Fused[O.Defs[0].Index]) {
          Owed[O.Defs[0].Index] += O.Uses[1].Value;
          continue;
        }
        if (O.accessesMemory()) {
          moveToCopy(O.Facts, Copy);
          if (O.Uses[0].isRegister() && Owed.count(O.Uses[0].Index)) {
            assert(O.Uses[1].isConstant() && !O.PostIncrement &&
                   "only an offset can make up for a step that is left out");
            O.Uses[1].Value += Owed[O.Uses[0].Index];
          }
        }
        for (Operand &Value : concat<Operand>(O.Uses, O.Defs)) {
          if (!Copy || !Value.isRegister() || !Temporaries[Value.Index])
            continue;
          auto [It, IsNew] = Names.try_emplace(Value.Index);
          if (IsNew)
            It->second =
                takeSpare(classOfRegister(Value.Index)).value_or(Value);
          Value = It->second;
        }
        Ops.push_back(std::move(O));
      }
    }
    for (auto [Register, Bytes] : Owed)
      Ops.push_back({Opcode::Add,
                     Operand::reg(Register),
                     {Operand::reg(Register), Operand::immediate(Bytes)}});
    return Ops;
  }

  Procedure &P;
  unsigned Header, Factor;
  Block Loop;
  /// Registers whose one write adds a constant; Fused are only addresses.
  std::map<unsigned, const Op *> Steps;
  RegisterSet Written, Fused, Temporaries, Spare;
  /// The loop goes on while Counter has not reached End.
  Operand Counter, End;
  int64_t Step = 0;
  bool IsSigned = true;
};

} // namespace

/// Every copy keeps its exits. All but the first have one predecessor, so their
/// operations can move up into the copy before.
static void repeatWithExits(Procedure &P, ArrayRef<unsigned> Members,
                            unsigned Factor) {
  unsigned First = P.Blocks.size();
  auto CopyOf = [&](unsigned Position, unsigned Copy) -> unsigned {
    return Copy % Factor ? First + (Copy - 1) * Members.size() + Position
                         : Members[Position];
  };
  P.Blocks.resize(First + (Factor - 1) * Members.size());
  for (unsigned Copy = Factor; Copy--;)
    for (auto [Position, Member] : enumerate(Members)) {
      Block B = P.Blocks[Member];
      for (unsigned &Next : B.Successors)
        if (const unsigned *It = find(Members, Next); It != Members.end())
          Next = CopyOf(It - Members.begin(), Copy + (Next == Members[0]));
      P.Blocks[CopyOf(Position, Copy)] = std::move(B);
    }
}

static bool isWorthUnrolling(const Procedure &P, ArrayRef<unsigned> Members) {
  const Block &Header = P.Blocks[Members[0]];
  if (Members.size() > MaxOps || Header.IsPipelined ||
      Header.Heat < P.Blocks[0].Heat)
    return false;
  size_t Size = 0;
  for (unsigned Member : Members)
    for (const Op &O : P.Blocks[Member].Ops)
      Size += O.isCall() ? MaxOps : 1;
  return Size <= MaxOps && Size > Members.size();
}

unsigned unrollLoops(Procedure &P, unsigned Factor, const RegisterSet &Usable) {
  if (Factor < 2)
    return 0;
  LoopStructure Structure(P);
  SmallVector<ArrayRef<unsigned>> Chosen;
  for (unsigned Header : Structure.Loops.headers())
    if (Structure.Loops.isInnermost(Header) &&
        isWorthUnrolling(P, Structure.Loops.members(Header)))
      Chosen.push_back(Structure.Loops.members(Header));
  if (Chosen.empty())
    return 0;
  Liveness Live(P, Operand::Register);
  for (ArrayRef<unsigned> Members : Chosen)
    if (Members.size() > 1 ||
        !CountedLoop(P, Members[0], Factor).unroll(Live, Usable))
      repeatWithExits(P, Members, Factor);
  return Chosen.size();
}

} // namespace fixopt::vliw
