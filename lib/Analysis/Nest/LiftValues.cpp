// Lifting of instructions, and the order of all stages.
#include "Lifter.h"

#include "Screening.h"

using namespace llvm;

namespace fixopt {

bool Lifter::isInProgram(const User *U) const {
  return cast<Instruction>(U)->getFunction() == N.First->getParent();
}

unsigned Lifter::addScalar(Value &Origin, ArrayRef<unsigned> Scope) {
  N.Arrays.push_back(
      {nullptr, Origin.getType(), SmallVector<unsigned, 2>(Scope), &Origin});
  return N.Arrays.size() - 1;
}

unsigned Lifter::addRead(Access Cell) {
  Type *Kind = Cell.Type;
  Reads.push_back(
      {Here, Position++,
       N.add(
           {Nest::Expression::Read, nullptr, Kind, {}, {}, std::move(Cell)})});
  return Reads.back().Expression;
}

bool Lifter::addWrite(Access Cell, Value *V) {
  std::optional<unsigned> Written = expressionOf(V);
  if (!Written || N.Statements.size() == MaxStatements)
    return fail(N.First->back(), "it is too large");
  N.Statements.push_back({Here, Position++, std::move(Cell), *Written});
  return true;
}

std::optional<unsigned> Lifter::expressionOf(Value *V) {
  if (Value *Fixed = Forms.invariantValue(V))
    return N.add({Nest::Expression::Outside, Fixed, V->getType()});
  auto It = Expressions.find(V);
  return It == Expressions.end() ? std::nullopt : std::optional(It->second);
}

bool Lifter::liftAccess(Instruction &I) {
  Type *Kind = getLoadStoreType(&I);
  std::optional<AffineForm> Address = Forms.of(getLoadStorePointerOperand(&I));
  if (!Address)
    return isa<LoadInst>(I) || fail(I, "the address of a store is not affine");
  if (!addUse(I, *Address))
    return fail(I, "a subscript is not affine");
  // It gets its array and subscripts once all accesses are known. Until then,
  // its offset is its position in Uses.
  Access Cell{NoNode, Kind, int64_t(Uses.size() - 1)};
  Cell.Origin = &I;
  if (isa<StoreInst>(I))
    return addWrite(Cell, I.getOperand(0));
  Expressions[&I] = addRead(Cell);
  return true;
}

bool Lifter::liftInstructions(BasicBlock &Block) {
  if (!Visited.insert(&Block).second)
    return fail(Block.back(), "its branches are not nested");
  for (Instruction &I : drop_end(Block)) {
    if (N.Expressions.size() > MaxExpressions)
      return fail(I, "it is too large");
    if (Value *StandIn = Forms.standIn(&I)) {
      std::optional<unsigned> Equal = expressionOf(StandIn);
      if (!Equal)
        return fail(I, "it uses a value that has no model");
      Expressions[&I] = *Equal;
      continue;
    }
    if (auto *Phi = dyn_cast<PHINode>(&I)) {
      if (unsigned Scalar = MergedWith.lookup_or(Phi, NoNode); Scalar != NoNode)
        Expressions[Phi] = addRead(N.cellOf(Scalar));
      else if (std::optional<unsigned> Only =
                   Phi->getNumIncomingValues() == 1
                       ? expressionOf(Phi->getIncomingValue(0))
                       : std::nullopt)
        Expressions[Phi] = *Only;
      else if (!Expressions.count(Phi))
        return fail(I, "its branches are not nested");
      continue;
    }
    if (isOnlyHint(I))
      continue;
    if (isa<LoadInst>(I) || I.isIntDivRem())
      Forms.notePlace(I, Uses.size());
    if (isa<LoadInst, StoreInst>(I)) {
      if (!liftAccess(I))
        return false;
      if (isa<StoreInst>(I) || Expressions.count(&I))
        continue;
      Lookups.push_back(cast<LoadInst>(&I));
    }
    Nest::Expression New{Nest::Expression::Operation, &I, I.getType()};
    for (Value *Operand : I.operands()) {
      std::optional<unsigned> Part = expressionOf(Operand);
      if (!Part)
        return fail(I, "it uses a value that has no model");
      New.Operands.push_back(*Part);
    }
    Expressions[&I] = N.add(std::move(New));
  }
  return true;
}

bool Lifter::run() {
  BasicBlock *From = N.Entering;
  if (!liftSequence(N.First, N.Exit, From))
    return false;
  assert(Here.Counters.empty() && Here.Domain.empty() &&
         Here.Conditions.empty() && "the walk has left all that it entered");
  for (BasicBlock *Block : N.Blocks)
    for (Instruction &I : *Block)
      if (any_of(I.users(), [&](User *U) {
            return !Forms.isInside(U) && isInProgram(U);
          })) {
        N.Results.emplace_back(&I, addScalar(I, {}));
        if (!addWrite(N.cellOf(N.Results.back().second), &I))
          return false;
      }
  // A load that turned out to be a parameter is read once, before the nest.
  for (Nest::Expression &E : N.Expressions)
    if (E.What == Nest::Expression::Read && E.Cell.Origin)
      if (Instruction *Load = Uses[E.Cell.Offset.constantTerm()].Instance;
          Forms.isInvariant(Load))
        E = {Nest::Expression::Outside, Load, E.Type};
  erase_if(Reads, [&](const PendingRead &Read) {
    return N.Expressions[Read.Expression].What != Nest::Expression::Read;
  });
  if (!assignArrays() || !findPrerequisites())
    return false;
  for (unsigned Scalar = 0, Count = N.Arrays.size(); Scalar < Count; ++Scalar)
    if (N.Arrays[Scalar].isScalar())
      moveScalarIntoCell(Scalar);
  settleReads();
  removeIdleStatements();
  if (any_of(N.Invariants, [&](const Nest::Invariant &Fixed) {
        return Fixed.I->getParent() == Forms.scratchBlock();
      }))
    N.Blocks.push_back(Forms.scratchBlock());
  return N.Statements.size() <= MaxStatements ||
         fail(N.First->back(), "it is too large");
}

} // namespace fixopt
