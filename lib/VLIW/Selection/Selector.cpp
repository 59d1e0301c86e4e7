// The walk over a function, and its control flow.
#include "Selector.h"

#include "Analysis/Semantics/ReturnsTwice.h"
#include "fixopt/Analysis/Loop/Temperature.h"

using namespace llvm;

namespace fixopt::vliw {

Selector::Selector(Function &F, Analyses &AM, FactsTable Accesses,
                   Globals &Symbols, const Machine &Target)
    : F(F), Flow(AM.getResult<ControlFlowAnalysis>(F)), Symbols(Symbols),
      Target(Target), Layout(F.getDataLayout()),
      Int64(Type::getInt64Ty(F.getContext())), Accesses(std::move(Accesses)) {}

static bool movesStackPointer(const Instruction &I) {
  const auto *Call = dyn_cast<IntrinsicInst>(&I);
  return (isa<AllocaInst>(I) && !cast<AllocaInst>(I).isStaticAlloca()) ||
         (Call && Call->getIntrinsicID() == Intrinsic::stackrestore);
}

Expected<Procedure> Selector::run() {
  P.Symbol = Symbols.addressOf(F).Index;
  P.IsReentered = mayResumeTwice(F);
  Temperature Heat(Flow);
  for (auto [Index, Source] : enumerate(Flow.blocks())) {
    // As a float it survives being printed and read.
    newBlock(float(Heat.of(Index)));
    P.IsDynamic = P.IsDynamic || any_of(*Source, movesStackPointer);
    for (const PHINode &Join : Source->phis()) {
      Selecting = &Join;
      for (Operand Def : Values[&Join] = newParts(Join.getType()))
        P.Blocks[Index].Phis.push_back({Def});
    }
  }
  Selecting = nullptr;
  selectEntry();
  for (unsigned Index = 0; Index < Flow.size() && Refusal.empty(); ++Index)
    selectBlock(Index);
  if (!Refusal.empty())
    return createStringError(Refusal);
  P.removeUnreachable();
  return std::move(P);
}

unsigned Selector::newBlock(double Heat) {
  P.Blocks.emplace_back().Heat = Heat;
  return P.Blocks.size() - 1;
}

void Selector::selectBlock(unsigned Index) {
  const BasicBlock &Source = *Flow.block(Index);
  Current = Index;
  Available.clear();
  for (const Instruction &I :
       make_range(Source.getFirstNonPHIIt(), std::prev(Source.end()))) {
    Selecting = &I;
    Parts Result = select(I);
    if (!Refusal.empty())
      return;
    assert((isa<AllocaInst>(I) || fits(Result, I.getType())) &&
           "each part is of its class, and a narrow constant is extended");
    if (!Result.empty())
      Values[&I] = std::move(Result);
  }

  Selecting = Source.getTerminator();
  if (!isa<ReturnInst, BranchInst, SwitchInst, IndirectBrInst, UnreachableInst>(
          Selecting))
    return refuse("'" + Twine(Selecting->getOpcodeName()) + "'");
  SmallDenseMap<unsigned, Parts> Inputs;
  for (unsigned Successor : Flow.successors(Index))
    for (const PHINode &Join : Flow.block(Successor)->phis())
      append_range(Inputs[Successor],
                   partsOf(Join.getIncomingValueForBlock(&Source)));
  unsigned FirstAdded = P.Blocks.size();
  selectTerminator(*Selecting);
  auto Connect = [&](unsigned From) {
    for (unsigned To : P.Blocks[From].Successors)
      for (auto [Join, Input] : zip(P.Blocks[To].Phis, Inputs[To]))
        Join.Inputs.emplace_back(From, Input);
  };
  Connect(Index);
  for (unsigned Added = FirstAdded; Added < P.Blocks.size(); ++Added)
    Connect(Added);
}

Parts Selector::select(const Instruction &I) {
  if (const auto *Call = dyn_cast<CallInst>(&I))
    return selectCall(*Call);
  if (I.isEHPad() || isa<VAArgInst>(I))
    return refuse("'" + Twine(I.getOpcodeName()) + "'"), Parts();
  Type *Ty = I.getType();
  shapeOf(Ty);
  for (const Value *Input : I.operands())
    shapeOf(Input->getType());
  if (Ty->isVectorTy() &&
      !isa<LoadInst, BitCastInst, FreezeInst, ExtractValueInst,
           InsertElementInst, ShuffleVectorInst, SelectInst>(I))
    refuse("'" + Twine(I.getOpcodeName()) + "' on vectors");
  if (!Refusal.empty())
    return {};

  auto Input = [&](unsigned Position) {
    return partsOf(I.getOperand(Position));
  };
  if (const auto *Binary = dyn_cast<BinaryOperator>(&I)) {
    Parts A = Input(0), B = Input(1);
    return Ty->isIntegerTy() ? integerOp(Binary->getOpcode(), A, B, bitsOf(Ty))
                             : floatOp(Binary->getOpcode(), A, B, Ty);
  }
  if (const auto *Test = dyn_cast<CmpInst>(&I)) {
    Parts A = Input(0), B = Input(1);
    Type *Compared = I.getOperand(0)->getType();
    return {Test->isFPPredicate()
                ? compareFloats(Test->getPredicate(), A, B, Compared)
                : compare(Test->getPredicate(), A, B, bitsOf(Compared))};
  }
  if (const auto *Cast = dyn_cast<CastInst>(&I))
    return selectCast(*Cast);

  switch (I.getOpcode()) {
  case Instruction::FNeg:
    return changeSign(Opcode::Xor, Input(0), Ty);
  case Instruction::Select: {
    Parts Test = Input(0), A = Input(1), B = Input(2);
    return choose(Test[0], A, B, Ty);
  }
  case Instruction::Freeze:
    return Input(0);
  case Instruction::Alloca:
    if (cast<AllocaInst>(I).getAllocatedType()->isScalableTy())
      return refuse("a variable of scalable type"), Parts();
    if (cast<AllocaInst>(I).isStaticAlloca())
      return {};
    return {allocateDynamic(cast<AllocaInst>(I))};
  case Instruction::GetElementPtr:
    return {selectAddress(cast<GetElementPtrInst>(I))};
  case Instruction::Load:
    return selectLoad(cast<LoadInst>(I));
  case Instruction::Store:
    return selectStore(cast<StoreInst>(I)), Parts();
  case Instruction::AtomicRMW:
  case Instruction::AtomicCmpXchg:
    return selectAtomic(I);
  case Instruction::Fence:
    return {};
  case Instruction::ExtractValue:
  case Instruction::InsertValue:
    return selectAggregate(I);
  case Instruction::ExtractElement:
  case Instruction::InsertElement:
  case Instruction::ShuffleVector:
    return selectVector(I);
  default:
    return refuse("'" + Twine(I.getOpcodeName()) + "'"), Parts();
  }
}

void Selector::jump(unsigned To) {
  append({Opcode::Jump, {}, {}});
  P.Blocks[Current].Successors = {To};
}

void Selector::branch(Condition Test, Operand A, Operand B, unsigned Taken,
                      unsigned Otherwise) {
  if (Taken == Otherwise)
    return jump(Taken);
  Op O(Opcode::Branch, {}, {A, B});
  O.Test = Test;
  append(std::move(O));
  P.Blocks[Current].Successors = {Taken, Otherwise};
}

void Selector::selectTerminator(const Instruction &I) {
  auto Successor = [&](unsigned Position) {
    return Flow.index(I.getSuccessor(Position));
  };
  if (const auto *Return = dyn_cast<ReturnInst>(&I))
    return selectReturn(*Return);
  if (const auto *Switch = dyn_cast<SwitchInst>(&I))
    return selectSwitch(*Switch);
  if (!I.getNumSuccessors())
    return append({Opcode::Trap, {}, {}});
  if (isa<IndirectBrInst>(I)) {
    std::vector<Case> Cases;
    for (unsigned Index : Flow.successors(Current))
      Cases.emplace_back(Globals::labelOf(*Flow.block(Index)), Index);
    sort(Cases);
    return dispatch(operandOf(I.getOperand(0)), Cases, Cases[0].second);
  }
  if (I.getNumSuccessors() == 1)
    return jump(Successor(0));
  const Value *Decider = cast<BranchInst>(I).getCondition();
  const auto *Test = dyn_cast<ICmpInst>(Decider);
  unsigned Bits = Test ? bitsOf(Test->getOperand(0)->getType()) : 0;
  if (Bits < 2 || Bits > 64 || Test->getParent() != I.getParent())
    return branch(Ne, operandOf(Decider), imm(0), Successor(0), Successor(1));
  Operand A = operandOf(Test->getOperand(0));
  branch(conditionOf(Test->getPredicate()), A, operandOf(Test->getOperand(1)),
         Successor(0), Successor(1));
}

void Selector::selectSwitch(const SwitchInst &Switch) {
  Parts Key = partsOf(Switch.getCondition());
  if (!Refusal.empty())
    return;
  std::vector<Case> Cases;
  Operand Found;
  for (const auto &Entry : Switch.cases()) {
    const APInt &Label = Entry.getCaseValue()->getValue();
    Operand Number =
        Key.size() == 1 ? limbsOf(Label)[0] : imm(Cases.size() + 1);
    // A wide key is first turned into the number of its case.
    if (Key.size() > 1)
      Found = emit(
          Opcode::Select,
          {compare(CmpInst::ICMP_EQ, Key, limbsOf(Label), Label.getBitWidth()),
           Number, Found});
    Cases.emplace_back(Number.Value, Flow.index(Entry.getCaseSuccessor()));
  }
  sort(Cases);
  dispatch(Key.size() == 1 ? Key[0] : Found, Cases,
           Flow.index(Switch.getDefaultDest()));
}

/// A table where the cases are dense, and otherwise a binary search.
void Selector::dispatch(Operand Key, ArrayRef<Case> Cases, unsigned Default) {
  if (Cases.empty())
    return jump(Default);
  if (Cases.size() == 1)
    return branch(Eq, Key, imm(Cases[0].first), Cases[0].second, Default);
  assert(is_sorted(Cases) && "the search compares labels as signed numbers");
  Available.clear();
  double Heat = P.Blocks[Current].Heat;
  uint64_t Low = Cases.front().first, Span = Cases.back().first - Low;
  if (Cases.size() >= 4 && Span < 8 * Cases.size()) {
    Operand Position = narrowOp(Instruction::Sub, Key, imm(Low), 64);
    unsigned Inside = newBlock(Heat);
    branch(GtU, Position, imm(Span), Default, Inside);
    std::vector<unsigned> Targets(Span + 1, Default);
    for (auto [Label, To] : Cases)
      Targets[Label - Low] = To;
    Block &B = P.Blocks[Current = Inside];
    DenseMap<unsigned, unsigned> Positions;
    for (unsigned To : Targets) {
      auto [It, IsNew] = Positions.try_emplace(To, B.Successors.size());
      if (IsNew)
        B.Successors.push_back(To);
      B.Table.push_back(It->second);
    }
    return append({Opcode::JumpTable, {}, Position});
  }
  unsigned Rest = newBlock(Heat / 2);
  size_t Done = Cases.size() < 4 ? 1 : Cases.size() / 2;
  if (Done == 1) {
    branch(Eq, Key, imm(Cases[0].first), Cases[0].second, Rest);
  } else {
    unsigned Below = newBlock(Heat / 2);
    branch(Lt, Key, imm(Cases[Done].first), Below, Rest);
    Current = Below;
    dispatch(Key, Cases.take_front(Done), Default);
  }
  Current = Rest;
  dispatch(Key, Cases.drop_front(Done), Default);
}

} // namespace fixopt::vliw
