#include "fixopt/VLIW/MachineIR.h"

#include "fixopt/Solver/GraphOrders.h"

using namespace llvm;

namespace fixopt::vliw {

bool Op::hasEffect() const {
  return Code >= Opcode::Store || Code == Opcode::Enter || Facts.IsVolatile ||
         any_of(Defs, [](const Operand &Def) {
           return Def.isRegister() && Def.Index >= StackPointer;
         });
}

bool Op::isSpeculable() const {
  if (hasEffect())
    return false;
  if (info().Takes == Delay::Divide)
    return Uses[1].isImmediate() && Uses[1].Value != -1 &&
           SignExtend64(Uses[1].Value, Width) == Uses[1].Value &&
           Uses[1].Value != 0;
  return !isLoad() || Facts.CannotFault || Facts.IsPrivate;
}

const Operand &Phi::from(unsigned Predecessor) const {
  // Inputs are sorted, as a join may have thousands.
  return partition_point(
             Inputs,
             [&](const auto &Input) { return Input.first < Predecessor; })
      ->second;
}

Block Block::jumpTo(unsigned Successor, double Heat) {
  Block Result;
  Result.Ops.push_back({Opcode::Jump, {}, {}});
  Result.Successors = {Successor};
  Result.Heat = Heat;
  return Result;
}

void Block::invertBranch() {
  Ops.back().Test ^= 1;
  std::swap(Successors[0], Successors[1]);
}

Digraph Procedure::flow() const {
  std::vector<Digraph::Edge> Edges;
  for (auto [Index, B] : enumerate(Blocks))
    for (unsigned Successor : B.Successors)
      Edges.emplace_back(Index, Successor);
  return {unsigned(Blocks.size()), Edges};
}

void Procedure::reorder(ArrayRef<unsigned> Order) {
  std::vector<unsigned> Position(Blocks.size(), NoNode);
  std::vector<Block> Kept;
  Kept.reserve(Order.size());
  for (unsigned Index : Order) {
    Position[Index] = Kept.size();
    Kept.push_back(std::move(Blocks[Index]));
  }
  for (Block &B : Kept) {
    for (unsigned &Successor : B.Successors)
      Successor = Position[Successor];
    for (Phi &Join : B.Phis) {
      for (auto &Input : Join.Inputs)
        Input.first = Position[Input.first];
      erase_if(Join.Inputs,
               [](const auto &Input) { return Input.first == NoNode; });
      sort(Join.Inputs);
    }
  }
  Blocks = std::move(Kept);
}

void Procedure::removeUnreachable() {
  DepthFirstForest Search(flow(), 0U);
  std::vector<unsigned> Order;
  for (unsigned Index = 0; Index < Blocks.size(); ++Index)
    if (Search.reaches(Index))
      Order.push_back(Index);
  reorder(Order);
}

RegisterSet Procedure::usedRegisters() const {
  RegisterSet Used;
  for (const Block &B : Blocks)
    for (const Op &O : B.Ops)
      for (ArrayRef<Operand> List : {ArrayRef(O.Defs), ArrayRef(O.Uses)})
        for (const Operand &Named : List)
          if (Named.isRegister() && Named.Index < StackPointer)
            Used.set(Named.Index);
  return Used;
}

} // namespace fixopt::vliw
