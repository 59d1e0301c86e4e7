// What machine IR from a file must satisfy before any stage sees it.
#include "Loops.h"
#include "Syntax.h"
#include "fixopt/VLIW/Liveness.h"

using namespace llvm;

namespace fixopt::vliw {

static std::string findShapeFault(const Op &O, const Machine &Target) {
  const OpcodeInfo &Info = O.info();
  std::string Name = "'" + Info.Mnemonic.str() + "'";
  if (O.PostIncrement && !(O.accessesMemory() && Target.HasPostIncrement))
    return "the machine has no post-increment for " + Name;
  if (Info.Results >= 0 && int(O.Defs.size()) != Info.Results + O.PostIncrement)
    return Name + " has " + itostr(Info.Results + O.PostIncrement) +
           " result(s)";
  if (Info.Operands >= 0 && int(O.Uses.size()) != Info.Operands)
    return Name + " takes " + itostr(Info.Operands) + " operand(s)";
  if (O.isCall() && O.Uses.empty())
    return "a call needs a target";
  bool Fits = O.accessesMemory()        ? O.Width >= 8 && isPowerOf2_32(O.Width)
              : O.unit() == Unit::Float ? O.Width == 32 || O.Width == 64
              : O.Code == Opcode::Move || O.Code == Opcode::Swap ||
                      O.unit() == Unit::Jump
                  ? O.Width == 64
                  : true;
  if (!Fits)
    return Name + " has no width " + utostr(O.Width);
  if (O.Defs.size() == 2 && O.Defs[0] == O.Defs[1])
    return "both results go to the same place";
  return "";
}

static std::string findConventionFault(const Op &O, const Procedure &P,
                                       const Machine &Target) {
  auto Exceeds = [&](ArrayRef<Operand> List, bool AreArguments) {
    unsigned Count[2] = {};
    for (const Operand &Value : List)
      ++Count[Value.isVirtual() ? P.Classes[Value.Index] : Integer];
    return any_of(BothClasses, [&](RegisterClass Class) {
      return Count[Class] > (AreArguments ? Target.Arguments[Class]
                                          : Machine::ResultRegisters);
    });
  };
  if (registersAmong(O.Defs).any() || registersAmong(O.Uses).any())
    return "'sp' and 'fp' must be copied before they are passed";
  if (Exceeds(O.Defs, !O.isCall()) ||
      Exceeds(ArrayRef(O.Uses).drop_front(O.isCall()), O.isCall()))
    return "more values than the machine passes in registers";
  return "";
}

std::string findFault(const Op &O, const Procedure &P, Stage Reached,
                      const Machine &Target) {
  if (std::string Shape = findShapeFault(O, Target); !Shape.empty())
    return Shape;
  if (any_of(O.Defs, [](const Operand &Def) { return Def.isConstant(); }))
    return "a constant cannot be a result";
  for (const Operand &Value : concat<const Operand>(O.Defs, O.Uses)) {
    if (Value.isVirtual() && Reached != Stage::Selected)
      return "only selected code has virtual registers";
    if (Value.isRegister() && Value.Index < StackPointer &&
        Reached == Stage::Selected)
      return "selected code has no registers but 'sp' and 'fp'";
    if (Value.isRegister() && !Target.has(Value.Index))
      return "the machine has no register " + registerName(Value.Index);
    if (Value.isSlot() && (Reached != Stage::Allocated ||
                           O.Code != Opcode::Move || Value.Index >= P.Slots))
      return "only moves of allocated code name slots, and only declared ones";
    if (Value.Kind >= Operand::Local && Reached == Stage::Scheduled)
      return "scheduled code has numbers for its frame offsets";
  }
  if (O.Code == Opcode::Move && O.Defs[0].isSlot() && O.Uses[0].isSlot())
    return "no move goes from slot to slot";
  if (O.Code == Opcode::Enter && Reached == Stage::Scheduled)
    return "scheduled code has no 'enter'";
  if (O.Code == Opcode::Swap) {
    if (Reached == Stage::Selected ||
        (Reached == Stage::Scheduled && !Target.HasSwap))
      return "there is no swap on this machine, or at this stage";
    if (!Target.HasSwap && !equal(O.Defs, O.Uses))
      return "a swap's results must be its operands";
  }
  if (Reached == Stage::Selected && O.followsConvention())
    return findConventionFault(O, P, Target);
  return "";
}

/// The first value that has a use which its definition does not dominate.
static unsigned findEarlyUse(Procedure P) {
  P.removeUnreachable();
  LoopStructure Shape(P);
  std::vector<unsigned> Home = definingBlocks(P);
  unsigned First = NoNode;
  forEachUse(P, [&](const Operand &Value, unsigned Block) {
    if (Home[Value.Index] == NoNode ||
        !Shape.Dominators.dominates(Home[Value.Index], Block))
      First = std::min(First, Value.Index);
  });
  BitVector Passed(Home.size());
  for (auto [Index, B] : enumerate(P.Blocks)) {
    for (const Phi &Join : B.Phis)
      Passed.set(Join.Def.Index);
    for (const Op &O : B.Ops) {
      for (const Operand &Use : O.Uses)
        if (Use.isVirtual() && Home[Use.Index] == Index && !Passed[Use.Index])
          First = std::min(First, Use.Index);
      for (const Operand &Def : O.Defs)
        if (Def.isVirtual())
          Passed.set(Def.Index);
    }
  }
  return First;
}

static std::optional<Fault>
findSSAFault(const Procedure &P, const Program &Code, const Digraph &Backward) {
  BitVector Defined(P.Classes.size());
  for (auto [Position, B] : enumerate(P.Blocks)) {
    unsigned Index = Position;
    SmallVector<Operand> Defs;
    for (const Phi &Join : B.Phis) {
      Defs.push_back(Join.Def);
      if (!equal(make_first_range(Join.Inputs), Backward.successors(Index)))
        return Fault{Index, "a phi needs one input for each predecessor"};
      for (const Operand &Input : make_second_range(Join.Inputs))
        if (Input.isVirtual()
                ? P.Classes[Input.Index] != P.Classes[Join.Def.Index]
                : !Input.isConstant())
          return Fault{Index, "a phi takes constants and values of its class"};
    }
    if (B.endsWith(Opcode::Branch) && B.Successors[0] == B.Successors[1])
      return Fault{Index, "a branch needs two different targets"};
    for (const Op &O : B.Ops)
      append_range(Defs, O.Defs);
    for (const Operand &Def : Defs) {
      if (!Def.isVirtual())
        continue;
      if (Defined[Def.Index])
        return Fault{Index, toText(Def, P, Code) + " is defined twice"};
      Defined.set(Def.Index);
    }
  }
  if (unsigned Early = findEarlyUse(P); Early != NoNode)
    return Fault{0, toText(Operand::value(Early), P, Code) +
                        " may be used before it is defined"};
  return std::nullopt;
}

std::optional<Fault> findFault(const Procedure &P, const Program &Code) {
  if (Code.Reached == Stage::Scheduled)
    return std::nullopt;
  Digraph Backward = P.flow().reversed();
  if (!Backward.successors(0).empty() || !P.Blocks[0].Phis.empty())
    return Fault{0, "nothing may lead to the first block"};
  for (auto [Index, B] : enumerate(P.Blocks))
    for (const Op &O : drop_begin(B.Ops, Index == 0))
      if (O.Code == Opcode::Enter)
        return Fault{unsigned(Index), "'enter' comes first in its function"};
  if (Code.Reached == Stage::Selected)
    return findSSAFault(P, Code, Backward);
  return std::nullopt;
}

} // namespace fixopt::vliw
