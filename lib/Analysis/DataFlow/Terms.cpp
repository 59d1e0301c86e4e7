#include "fixopt/Analysis/DataFlow/Terms.h"

#include "llvm/Analysis/AliasAnalysis.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/IntrinsicInst.h"

#include <map>

using namespace llvm;

namespace fixopt {

static bool isTermOperation(const Instruction &I) {
  if (const auto *Load = dyn_cast<LoadInst>(&I))
    return Load->isSimple();
  // A comparison that only steers a branch belongs to the statement.
  if (isa<CmpInst>(I))
    return !I.hasOneUse() || !isa<BranchInst>(I.user_back());
  return isa<BinaryOperator, UnaryOperator, CastInst, GetElementPtrInst,
             SelectInst>(I);
}

class Terms::Builder {
public:
  explicit Builder(Terms &Out) : Out(Out) {}

  void add(const BasicBlock &Block) {
    Temporaries.clear();
    for (const Instruction &I : Block) {
      ++Now;
      if (const auto *Phi = dyn_cast<PHINode>(&I))
        for (const Value *Input : Phi->incoming_values())
          leaf(Input);
      if (Out.Vars.loadedBy(I) != NoNode) {
        Temporaries[&I] = {leaf(I.getOperand(0)), Now};
      } else if (isTermOperation(I)) {
        unsigned Term = Out.Evaluated[&I] = operation(I);
        // SSA form names its operands; unoptimised code has only temporaries.
        if (Out.Vars.isSlot(0))
          Temporaries[&I] = {Term, Now};
      } else if (isa<StoreInst>(I) && Out.Vars.overwrittenBy(I) != NoNode) {
        const auto *Source = dyn_cast<Instruction>(I.getOperand(0));
        if (Source && Source == I.getPrevNode() && Out.Evaluated.count(Source))
          Out.Stored[&I] = Out.evaluatedBy(*Source);
        else
          Out.Stored[&I] = operand(I.getOperand(0));
      }
      SweptAt[Out.forEachKilled(
          I, [&](unsigned Term) { KilledAt[Term] = Now; })] = Now;
    }
  }

private:
  static constexpr unsigned MaxNestedSize = 32;

  unsigned append(Entry New) {
    unsigned Term = Out.Table.size();
    for (const Value *Input : New.Inputs)
      Out.Mentions[Input].push_back(Term);
    for (const Value *Object : New.Objects)
      Out.Readers[Object].push_back(Term);
    if (!New.Objects.empty())
      New.FirstSweep = all_of(New.Objects, isIdentifiedObject)
                           ? AllReaders
                           : ReadersOfUnknownObjects;
    Out.Table.push_back(std::move(New));
    KilledAt.push_back(0);
    return Term;
  }

  unsigned leaf(const Value *V) {
    unsigned Term = Out.leaf(V);
    return Term != NoNode ? Term : Out.Leaves[V] = append({V, {}, {V}});
  }

  /// A temporary stands for its term as long as that keeps its value.
  unsigned operand(const Value *V) {
    auto It = Temporaries.find(V);
    if (It == Temporaries.end())
      return leaf(V);
    auto [Term, Time] = It->second;
    for (Sweep Extent : {ReadersOfUnknownObjects, AllReaders})
      if (SweptAt[Extent] > Time && Out.isSweptBy(Term, Extent))
        return leaf(V);
    return KilledAt[Term] <= Time && Out.Table[Term].Size < MaxNestedSize
               ? Term
               : leaf(V);
  }

  unsigned operation(const Instruction &I) {
    Entry New{&I};
    for (const Value *V : I.operands())
      New.Operands.push_back(operand(V));
    const auto *Compare = dyn_cast<CmpInst>(&I);
    const auto *Address = dyn_cast<GetElementPtrInst>(&I);
    Key Identity{
        I.getOpcode(), Compare ? Compare->getPredicate() : 0, I.getType(),
        Address ? Address->getSourceElementType() : nullptr, New.Operands};
    if (isa<BinaryOperator>(I) && I.isCommutative())
      sort(std::get<4>(Identity));
    auto [It, IsNew] = Known.try_emplace(Identity, Out.Table.size());
    if (!IsNew)
      return It->second;
    for (unsigned Operand : New.Operands) {
      append_range(New.Inputs, Out.Table[Operand].Inputs);
      append_range(New.Objects, Out.Table[Operand].Objects);
      New.Size += Out.Table[Operand].Size;
    }
    if (isa<LoadInst>(I))
      New.Objects.push_back(getUnderlyingObject(I.getOperand(0)));
    return append(std::move(New));
  }

  using Key =
      std::tuple<unsigned, unsigned, Type *, Type *, SmallVector<unsigned, 2>>;
  Terms &Out;
  std::map<Key, unsigned> Known;
  DenseMap<const Value *, std::pair<unsigned, unsigned>> Temporaries;
  std::vector<unsigned> KilledAt;
  unsigned SweptAt[AllReaders + 1] = {}, Now = 0;
};

Terms::Terms(const ControlFlow &Flow, const Variables &Vars) : Vars(Vars) {
  Builder Build(*this);
  for (const BasicBlock *Block : Flow.blocks())
    Build.add(*Block);
}

Terms::Sweep Terms::forEachKilled(const Instruction &I,
                                  function_ref<void(unsigned)> Kill) const {
  unsigned Slot = Vars.overwrittenBy(I);
  if (auto It = Mentions.find(Slot == NoNode ? &I : Vars[Slot]);
      It != Mentions.end())
    for_each(It->second, Kill);
  if (Slot != NoNode || !I.mayWriteToMemory())
    return NoReaders;
  const auto *Store = dyn_cast<StoreInst>(&I);
  const Value *Written = Store && Store->isSimple()
                             ? getUnderlyingObject(Store->getPointerOperand())
                             : nullptr;
  if (!Written || !isIdentifiedObject(Written))
    return AllReaders;
  if (auto It = Readers.find(Written); It != Readers.end())
    for_each(It->second, Kill);
  return ReadersOfUnknownObjects;
}

SweptFacts::SweptFacts(const Terms &Table, unsigned Count,
                       function_ref<unsigned(unsigned)> TermOf) {
  for (Terms::Sweep Extent :
       {Terms::ReadersOfUnknownObjects, Terms::AllReaders})
    for (unsigned Fact = 0; Fact < Count; ++Fact)
      Masks[Extent].push_back(Table.isSweptBy(TermOf(Fact), Extent));
}

static StringRef infixSymbol(const Instruction &I) {
  if (const auto *Compare = dyn_cast<CmpInst>(&I))
    return CmpInst::getPredicateName(Compare->getPredicate());
  static constexpr std::pair<unsigned, StringRef> Symbols[] = {
      {Instruction::Add, "+"},   {Instruction::FAdd, "+"},
      {Instruction::Sub, "-"},   {Instruction::FSub, "-"},
      {Instruction::Mul, "*"},   {Instruction::FMul, "*"},
      {Instruction::SDiv, "/"},  {Instruction::FDiv, "/"},
      {Instruction::SRem, "%"},  {Instruction::Shl, "<<"},
      {Instruction::AShr, ">>"}, {Instruction::And, "&"},
      {Instruction::Or, "|"},    {Instruction::Xor, "^"}};
  for (auto [Opcode, Symbol] : Symbols)
    if (Opcode == I.getOpcode())
      return Symbol;
  return I.getOpcodeName();
}

std::string Terms::print(unsigned Term, const SourceNames &Names) const {
  const Entry &E = Table[Term];
  if (E.Operands.empty())
    return Names.of(E.Example);
  const auto &I = *cast<Instruction>(E.Example);
  auto Part = [&](unsigned Index, bool Bracket = false) {
    unsigned Operand = E.Operands[Index];
    std::string Text = print(Operand, Names);
    bool IsInfix = !leafValue(Operand) &&
                   isa<BinaryOperator, CmpInst>(Table[Operand].Example);
    return Bracket && IsInfix ? "(" + Text + ")" : Text;
  };
  if (isa<BinaryOperator, CmpInst>(I))
    return Part(0, true) + " " + infixSymbol(I).str() + " " + Part(1, true);
  if (isa<LoadInst>(I)) {
    std::string Address = Part(0);
    if (isa_and_nonnull<GlobalValue>(leafValue(E.Operands[0])))
      return Address;
    return Address.front() == '&' ? Address.substr(1) : "*" + Address;
  }
  if (isa<GetElementPtrInst>(I)) {
    std::string Text = Part(0);
    if (Text.front() != '&')
      Text = "&" + Text;
    bool StaysInObject = E.Operands.size() > 2 && Part(1) == "0";
    for (unsigned Index = 1 + StaysInObject; Index < E.Operands.size(); ++Index)
      Text += "[" + Part(Index) + "]";
    return Text;
  }
  std::string Text = I.getOpcodeName();
  for (unsigned Index = 0; Index < E.Operands.size(); ++Index)
    Text += (Index ? ", " : "(") + Part(Index);
  return Text + ")";
}

} // namespace fixopt
