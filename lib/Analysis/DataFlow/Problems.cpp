#include "fixopt/Analysis/DataFlow/Problems.h"

#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;

namespace fixopt {

ReachingDefinitions::ReachingDefinitions(const ControlFlow &Graph,
                                         const Variables &Vars)
    : Vars(Vars) {
  for (unsigned Variable = 0; Variable < Vars.size(); ++Variable)
    Facts.emplace_back(Variable, nullptr);
  for (const BasicBlock *Block : Graph.blocks())
    for (const Instruction &I : *Block)
      if (Vars.definedBy(I) != NoNode && !isa<LifetimeIntrinsic>(I))
        Facts.emplace_back(Vars.definedBy(I), &I);
  stable_sort(Facts, less_first());
  for (auto [Index, Fact] : enumerate(Facts))
    if (Fact.second)
      FactOf[Fact.second] = Index;
    else
      FirstFact.push_back(Index);
  FirstFact.push_back(Facts.size());
  setFactCount(Facts.size());
}

void ReachingDefinitions::setBoundary(BitVector &State) const {
  for (unsigned Variable = 0; Variable < Vars.size(); ++Variable)
    if (Vars.isSlot(Variable) || isa<Argument>(Vars[Variable]))
      State.set(FirstFact[Variable]);
}

void ReachingDefinitions::transfer(const Instruction &I,
                                   BitVector &State) const {
  unsigned Variable = Vars.definedBy(I);
  if (Variable == NoNode)
    return;
  State.reset(FirstFact[Variable], FirstFact[Variable + 1]);
  State.set(FactOf.lookup_or(&I, FirstFact[Variable]));
}

void ReachingDefinitions::transferEdge(const BasicBlock &, const BasicBlock &To,
                                       BitVector &State) const {
  for (const PHINode &Phi : To.phis())
    transfer(Phi, State);
}

std::string ReachingDefinitions::describe(unsigned Fact,
                                          const SourceNames &Names) const {
  auto [Variable, At] = Facts[Fact];
  std::string Name = Names.of(Vars[Variable]) + "@";
  if (!At)
    return Name + (Vars.isSlot(Variable) ? "?" : "param");
  if (lineOf(*At))
    return Name + std::to_string(lineOf(*At));
  bool IsParameter = isa<StoreInst>(At) && isa<Argument>(At->getOperand(0)) &&
                     At->getParent()->isEntryBlock();
  return Name + (IsParameter ? "param" : Names.of(At->getParent()));
}

void LiveVariables::transfer(const Instruction &I, BitVector &State) {
  bool IsNeeded = LiveTemporaries.erase(&I) || !Truly;
  if (unsigned Variable = Vars.definedBy(I); Variable != NoNode) {
    IsNeeded |= State[Variable];
    State.reset(Variable);
  }
  if (Vars.overwrittenBy(I) == NoNode)
    IsNeeded |= I.mayHaveSideEffects() || I.isTerminator();
  if (!IsNeeded)
    return;
  if (unsigned Slot = Vars.loadedBy(I); Slot != NoNode)
    State.set(Slot);
  for (const Value *Operand : I.operands())
    if (unsigned Variable = Vars.ofValue(Operand); Variable != NoNode)
      State.set(Variable);
    else if (isa<Instruction>(Operand) && !isa<AllocaInst>(Operand))
      LiveTemporaries.insert(Operand);
}

void LiveVariables::transferEdge(const BasicBlock &From, const BasicBlock &To,
                                 BitVector &State) {
  PhiInputs.clear();
  for (const PHINode &Phi : To.phis()) {
    if (!Truly || State[Vars.ofValue(&Phi)])
      PhiInputs.push_back(Vars.ofValue(Phi.getIncomingValueForBlock(&From)));
    State.reset(Vars.ofValue(&Phi));
  }
  for (unsigned Variable : PhiInputs)
    if (Variable != NoNode)
      State.set(Variable);
}

template <Direction D>
void TermProblem<D>::transfer(const Instruction &I, BitVector &State) const {
  if (D == Direction::Backward && !I.isTerminator() &&
      !isGuaranteedToTransferExecutionToSuccessor(&I))
    State.reset();
  if (D == Direction::Backward && isa<InvokeInst>(I) && !I.willReturn())
    State.reset();
  Swept.remove(
      Table.forEachKilled(I, [&](unsigned Term) { State.reset(Term); }), State);
  if (unsigned Term = Table.evaluatedBy(I); Term != NoNode)
    State.set(Term);
}

template <Direction D>
void TermProblem<D>::transferEdge(const BasicBlock &, const BasicBlock &To,
                                  BitVector &State) const {
  for (const PHINode &Phi : To.phis())
    transfer(Phi, State);
}

template class TermProblem<Direction::Forward>;
template class TermProblem<Direction::Backward>;

VariableValues::VariableValues(const ControlFlow &Graph, const Variables &Vars,
                               const Terms &Table, Budget &Steps)
    : Vars(Vars), Table(Table), FactsOfTerm(Table.size()) {
  auto Add = [&](Holding Fact) {
    if (!FactOf.try_emplace(Fact, Facts.size()).second)
      return;
    FactsOfVariable[Fact.first].push_back(Facts.size());
    FactsOfTerm[Fact.second].push_back(Facts.size());
    Facts.push_back(Fact);
  };
  for (const BasicBlock *Block : Graph.blocks())
    for (const Instruction &I : *Block) {
      if (Table.storedBy(I) != NoNode)
        Add({I.getOperand(1), Table.storedBy(I)});
      if (isa<PHINode>(I))
        for (const Value *Input : I.operands())
          Add({&I, Table.leaf(Input)});
    }
  // A copy of a variable may also hold whatever that variable holds.
  const unsigned Direct = Facts.size();
  for (unsigned Next = 0; Next < Facts.size() && Steps.spend(Graph.size());
       ++Next) {
    auto [Variable, Term] = Facts[Next];
    if (unsigned Source = Table.leaf(Variable); Source != NoNode)
      for (unsigned Copy : to_vector(FactsOfTerm[Source]))
        if (Copy < Direct)
          Add({Facts[Copy].first, Term});
  }
  setFactCount(Facts.size());
  Swept = SweptFacts(Table, Facts.size(),
                     [&](unsigned Fact) { return Facts[Fact].second; });
}

void VariableValues::prepareAssignment(Holding New, const BitVector &State) {
  Gained.push_back(FactOf.at(New));
  auto Source = FactsOfVariable.find(Table.leafValue(New.second));
  if (Source != FactsOfVariable.end())
    for (unsigned Fact : Source->second)
      if (State[Fact])
        Gained.push_back(FactOf.at({New.first, Facts[Fact].second}));
}

void VariableValues::overwrite(const Instruction &I, BitVector &State) {
  if (unsigned Variable = Vars.definedBy(I); Variable != NoNode)
    if (auto Own = FactsOfVariable.find(Vars[Variable]);
        Own != FactsOfVariable.end())
      for (unsigned Fact : Own->second)
        State.reset(Fact);
  Terms::Sweep Extent = Table.forEachKilled(I, [&](unsigned Term) {
    for (unsigned Fact : FactsOfTerm[Term])
      State.reset(Fact);
    erase_if(Gained, [&](unsigned Fact) { return Facts[Fact].second == Term; });
  });
  Swept.remove(Extent, State);
  erase_if(Gained, [&](unsigned Fact) {
    return Table.isSweptBy(Facts[Fact].second, Extent);
  });
}

void VariableValues::finishAssignments(BitVector &State) {
  while (!Gained.empty())
    State.set(Gained.pop_back_val());
}

void VariableValues::transfer(const Instruction &I, BitVector &State) {
  if (Table.storedBy(I) != NoNode)
    prepareAssignment({I.getOperand(1), Table.storedBy(I)}, State);
  overwrite(I, State);
  finishAssignments(State);
}

void VariableValues::transferEdge(const BasicBlock &From, const BasicBlock &To,
                                  BitVector &State) {
  for (const PHINode &Phi : To.phis())
    prepareAssignment({&Phi, Table.leaf(Phi.getIncomingValueForBlock(&From))},
                      State);
  for (const PHINode &Phi : To.phis())
    overwrite(Phi, State);
  finishAssignments(State);
}

std::string VariableValues::describe(unsigned Fact,
                                     const SourceNames &Names) const {
  auto [Variable, Term] = Facts[Fact];
  // A temporary, such as the result of a call, means nothing to the reader.
  const Value *Leaf = Table.leafValue(Term);
  if (isa_and_nonnull<Instruction, Argument>(Leaf) && !isa<AllocaInst>(Leaf) &&
      Vars.ofValue(Leaf) == NoNode)
    return "";
  return Names.of(Variable) + " = " + Table.print(Term, Names);
}

DelayableAssignments::DelayableAssignments(const ControlFlow &Graph,
                                           const Variables &Vars,
                                           const Terms &Table)
    : Table(Table), FactsOfTerm(Table.size()) {
  DenseMap<std::pair<const Value *, unsigned>, unsigned> Known;
  for (const BasicBlock *Block : Graph.blocks())
    for (const Instruction &I : *Block) {
      unsigned Variable = Vars.definedBy(I), Term = isa<StoreInst>(I)
                                                        ? Table.storedBy(I)
                                                        : Table.evaluatedBy(I);
      if (Variable == NoNode || Term == NoNode || isa<LoadInst>(I) ||
          isa_and_nonnull<Argument>(Table.leafValue(Term)))
        continue;
      auto [It, IsNew] =
          Known.try_emplace({Vars[Variable], Term}, Facts.size());
      FactOf[&I] = It->second;
      if (!IsNew)
        continue;
      FactsOfVariable[Vars[Variable]].push_back(Facts.size());
      FactsOfTerm[Term].push_back(Facts.size());
      Facts.push_back(It->first);
    }
  setFactCount(Facts.size());
  Swept = SweptFacts(Table, Facts.size(),
                     [&](unsigned Fact) { return Facts[Fact].second; });
}

void DelayableAssignments::stopDelaying(const Value *Variable,
                                        BitVector &State) const {
  if (auto It = FactsOfVariable.find(Variable); It != FactsOfVariable.end())
    for (unsigned Fact : It->second)
      State.reset(Fact);
}

void DelayableAssignments::transfer(const Instruction &I,
                                    BitVector &State) const {
  for (const Value *Operand : I.operands())
    stopDelaying(Operand, State);
  // An assignment that changes its own operands is then killed at once.
  if (auto It = FactOf.find(&I); It != FactOf.end())
    State.set(It->second);
  Terms::Sweep Extent = Table.forEachKilled(I, [&](unsigned Term) {
    for (unsigned Fact : FactsOfTerm[Term])
      State.reset(Fact);
  });
  Swept.remove(Extent, State);
}

void DelayableAssignments::transferEdge(const BasicBlock &From,
                                        const BasicBlock &To,
                                        BitVector &State) const {
  for (const PHINode &Phi : To.phis())
    stopDelaying(Phi.getIncomingValueForBlock(&From), State);
}

} // namespace fixopt
