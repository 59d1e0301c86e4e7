#include "fixopt/Solver/SetSystem.h"

using namespace llvm;

namespace fixopt {

SetSystem::SetSystem(const SetConstraints &Constraints)
    : Constraints(Constraints), Sets(Constraints.ElementNames.size()) {
  std::vector<Digraph::Edge> Edges;
  std::vector<Unknown> LastReader(Constraints.Code.size(), NoNode);
  for (auto [X, Code] : enumerate(Constraints.Code))
    for (SetOperation Operation : Code)
      if (Operation.Kind == SetOperation::Variable &&
          std::exchange(LastReader[Operation.Operand], X) != X)
        Edges.emplace_back(Operation.Operand, X);
  Influences = Digraph(Constraints.Code.size(), Edges);
}

BitVector &SetSystem::push() {
  if (Height == Stack.size())
    Stack.push_back(Sets.bottom());
  return Stack[Height++].reset();
}

void SetSystem::pushOperand(SetOperation Operation, Reader Read) {
  if (Operation.Kind == SetOperation::Variable) {
    const BitVector &Value = Read(Operation.Operand);
    push() = Value;
    return;
  }
  BitVector &Set = push();
  for (unsigned Element : Constraints.Literals[Operation.Operand])
    Set.set(Element);
}

static bool isOperand(SetOperation Operation) {
  return Operation.Kind == SetOperation::Variable ||
         Operation.Kind == SetOperation::Literal;
}

static void apply(SetOperation Operation, BitVector &Left,
                  const BitVector &Right) {
  if (Operation.Kind == SetOperation::Union)
    Left |= Right;
  else if (Operation.Kind == SetOperation::Intersection)
    Left &= Right;
  else
    Left.reset(Right);
}

void SetSystem::evaluate(Unknown X, Reader Read, BitVector &Result) {
  for (SetOperation Operation : Constraints.Code[X]) {
    if (isOperand(Operation)) {
      pushOperand(Operation, Read);
      continue;
    }
    --Height;
    apply(Operation, Stack[Height - 1], Stack[Height]);
  }
  Result = Stack[--Height];
}

// The stack holds each subterm's value and, above it, what that may have
// gained.
void SetSystem::evaluateGrowth(Unknown X, Unknown Grown, const BitVector &Added,
                               Reader Read, BitVector &Result) {
  for (SetOperation Operation : Constraints.Code[X]) {
    if (isOperand(Operation)) {
      pushOperand(Operation, Read);
      BitVector &Gain = push();
      if (Operation.Kind == SetOperation::Variable &&
          Operation.Operand == Grown)
        Gain = Added;
      continue;
    }
    Height -= 2;
    BitVector &Whole = Stack[Height - 2], &Gain = Stack[Height - 1];
    apply(Operation, Whole, Stack[Height]);
    Gain |= Stack[Height + 1];
    Gain &= Whole;
  }
  Result = Stack[Height - 1];
  Height -= 2;
}

std::string SetSystem::format(const BitVector &Set) const {
  std::string Text = "{";
  for (unsigned Element : Set.set_bits()) {
    if (Text.size() > 1)
      Text += ", ";
    Text += Constraints.ElementNames[Element];
  }
  return Text + "}";
}

} // namespace fixopt
