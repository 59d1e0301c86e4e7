#include "fixopt/Analysis/Value/ValueGraph.h"

#include "llvm/IR/IntrinsicInst.h"
#include "llvm/IR/PatternMatch.h"

using namespace llvm;
using namespace llvm::PatternMatch;

namespace fixopt {

/// Walks the dominator tree, keeping the most refined node of every value.
class ValueGraph::Builder {
public:
  Builder(ValueGraph &G, const SlotValues &Slots, TypeFilter Tracks)
      : G(G), Flow(G.Flow), Slots(Slots), Tracks(Tracks), Inputs(Flow.size()),
        Merges(Flow.size()), OnEntry(Flow.size()) {}

  void run() {
    G.BlockNodes.assign(Flow.size(), NoNode);
    G.EdgeNodes.assign(Flow.forward().edgeCount(), NoNode);
    G.DefinitionNodes.assign(Slots.definitions().size(), NoNode);
    G.BlockNodes[0] = add({Kind::Start}, {});
    for (Argument &Parameter : Flow.function().args())
      rootOf(&Parameter);
    for (auto [Index, Slot] : enumerate(Slots.slots()))
      G.DefinitionNodes[Index] =
          rootOf(UndefValue::get(Slot->getAllocatedType()));
    planMerges();

    SmallVector<std::pair<unsigned, size_t>, 16> Scopes;
    for (unsigned Block : Flow.dominatorOrder()) {
      while (!Scopes.empty() &&
             !Flow.dominators().dominates(Scopes.back().first, Block))
        undoTo(Scopes.pop_back_val().second);
      Scopes.emplace_back(Block, Undo.size());
      addBlock(CurrentBlock = Block);
    }
  }

private:
  static constexpr unsigned MaxConditionDepth = 4;

  /// A pair of operands that the edge to a merge fills in.
  struct Input {
    unsigned Target, Position;
    Value *Incoming;
    unsigned Definition;
  };
  struct PlannedMerge {
    Node Merge;
    unsigned Definition;
  };

  unsigned place(Node New) {
    New.Block = New.What == Kind::Source ? 0 : CurrentBlock;
    G.Nodes.push_back(New);
    G.Roots.push_back(Current.size());
    Current.push_back(Current.size());
    return Current.back();
  }

  unsigned add(Node New, ArrayRef<unsigned> Operands) {
    New.FirstOperand = G.Operands.size();
    New.OperandCount = Operands.size();
    append_range(G.Operands, Operands);
    return place(New);
  }

  unsigned rootOf(Value *V) {
    if (!Tracks(V->getType()) || !isa<Instruction, Argument, Constant>(V))
      return NoNode;
    unsigned &Index = G.ValueNodes.try_emplace(V, NoNode).first->second;
    if (Index == NoNode)
      Index = add({Kind::Source, false, {}, V}, {});
    return G.Roots[Index];
  }

  unsigned current(Value *V) {
    unsigned Root = rootOf(V);
    return Root == NoNode ? NoNode : Current[Root];
  }

  void bind(unsigned Refined) {
    unsigned Root = G.Roots[Refined];
    Undo.emplace_back(Root, std::exchange(Current[Root], Refined));
  }

  void undoTo(size_t Mark) {
    for (; Undo.size() > Mark; Undo.pop_back())
      Current[Undo.back().first] = Undo.back().second;
  }

  void planMerge(unsigned Block, Value *Subject, unsigned Definition) {
    Merges[Block].push_back({{Kind::Merge,
                              Flow.isLoopSeparator(Block),
                              {},
                              Subject,
                              unsigned(G.Operands.size())},
                             Definition});
  }

  void planInput(unsigned From, unsigned To, Value *Incoming,
                 unsigned Definition) {
    Inputs[From].push_back(
        {To, unsigned(G.Operands.size()), Incoming, Definition});
    G.Operands.resize(G.Operands.size() + 2, NoNode);
    Merges[To].back().Merge.OperandCount += 2;
  }

  void planMerges() {
    for (unsigned Block = 1; Block < Flow.size(); ++Block) {
      if (Flow.predecessors(Block).size() > 1) {
        planMerge(Block, nullptr, NoNode);
        for (unsigned From : Flow.predecessors(Block))
          planInput(From, Block, nullptr, NoNode);
      }
      for (PHINode &Phi : Flow.block(Block)->phis()) {
        if (!Tracks(Phi.getType()))
          continue;
        planMerge(Block, &Phi, NoNode);
        // Unreachable edges keep their place, so that uses find their node.
        for (Use &Incoming : Phi.incoming_values())
          if (unsigned From = Flow.index(Phi.getIncomingBlock(Incoming));
              From != NoNode) {
            planInput(From, Block, Incoming, NoNode);
          } else {
            G.Operands.resize(G.Operands.size() + 2, NoNode);
            Merges[Block].back().Merge.OperandCount += 2;
          }
      }
    }
    for (auto [Index, D] : enumerate(Slots.definitions())) {
      if (!D.isMerge() || G.DefinitionNodes[D.Slot] == NoNode)
        continue;
      planMerge(D.MergeBlock, Slots.slots()[D.Slot], Index);
      for (auto [From, Source] : zip(Flow.predecessors(D.MergeBlock), D.Inputs))
        planInput(From, D.MergeBlock, nullptr, Source);
    }
  }

  void addBlock(unsigned Block) {
    for (unsigned Refined : OnEntry[Block]) {
      bind(Refined);
      G.Refinements[G.Roots[Refined]].emplace_back(Block, Refined);
    }
    for (auto [Merge, Definition] : Merges[Block]) {
      unsigned Index = place(Merge);
      if (Definition != NoNode)
        G.DefinitionNodes[Definition] = Index;
      else if (Merge.Subject)
        G.ValueNodes[Merge.Subject] = Index;
      else
        G.BlockNodes[Block] = Index;
    }
    for (Instruction &I : *Flow.block(Block))
      if (!isa<PHINode>(I))
        addInstruction(I);
    addEdges(Block);
  }

  void addInstruction(Instruction &I) {
    unsigned Definition = Slots.definitionOf(I);
    if (Definition != NoNode && isa<StoreInst>(I))
      G.DefinitionNodes[Definition] = rootOf(I.getOperand(0));
    if (Definition != NoNode && isa<LoadInst>(I)) {
      if (unsigned Root = G.DefinitionNodes[Definition]; Root != NoNode) {
        G.ValueNodes[&I] = add({Kind::Copy, false, {}, &I}, Current[Root]);
        G.Roots.back() = Root;
      }
      return;
    }

    SmallVector<unsigned, 8> Operands;
    for (Value *Operand : I.operands())
      Operands.push_back(current(Operand));
    // A vector of conditions says something else in each lane.
    if (isa<SelectInst>(I) && I.getOperand(0)->getType()->isIntegerTy() &&
        Operands[0] != NoNode && Operands[1] != NoNode)
      for (unsigned Arm : {1, 2}) {
        size_t Mark = Undo.size();
        assume(I.getOperand(0), Arm == 1, 0);
        Operands[Arm] = current(I.getOperand(Arm));
        undoTo(Mark);
      }
    if (Tracks(I.getType()) ||
        any_of(Operands, [](unsigned N) { return N != NoNode; }))
      G.ValueNodes[&I] = add({Kind::Operation, false, {}, &I}, Operands);
    if (isa<AssumeInst>(I))
      assume(I.getOperand(0), true, 0);
  }

  /// Makes a refinement of \p V current, and carries it on to V's operand.
  unsigned refine(Value *V, Node How, ArrayRef<unsigned> Others,
                  unsigned Depth) {
    SmallVector<unsigned, 3> Operands{current(V)};
    append_range(Operands, Others);
    unsigned Refined = add(How, Operands);
    G.Roots[Refined] = G.Roots[Operands[0]];
    const Node &Root = G.Nodes[G.Roots[Refined]];
    if (Root.What == Kind::Source && isa<Constant>(Root.Subject))
      return Refined;
    bind(Refined);

    Value *Inner;
    if (Depth < MaxConditionDepth && isa<Instruction>(V) &&
        (match(V, m_ZExtOrSExt(m_Value(Inner))) ||
         match(V, m_Add(m_Value(Inner), m_ConstantInt())) ||
         match(V, m_Sub(m_Value(Inner), m_ConstantInt()))) &&
        Tracks(Inner->getType()))
      refine(Inner, {Kind::Inverted, false, {}, V}, Refined, Depth + 1);
    return Refined;
  }

  /// clang joins the operands of && and || in a phi. If only one input can give
  /// the outcome, control has come that way, past the tests that lead there.
  void assumeLastOperand(PHINode &Phi, bool Holds, unsigned Depth) {
    constexpr size_t MaxTests = 8;
    if (Flow.index(Phi) != CurrentBlock || Flow.isLoopSeparator(CurrentBlock) ||
        Phi.getNumIncomingValues() > MaxTests)
      return;
    Value *Opposite = ConstantInt::getBool(Phi.getContext(), !Holds);
    auto Possible = make_filter_range(Phi.incoming_values(),
                                      [&](Use &In) { return In != Opposite; });
    if (!hasSingleElement(Possible))
      return;
    Use &Input = *Possible.begin();
    SmallVector<unsigned, MaxTests> Way;
    for (unsigned Block = Flow.index(Phi.getIncomingBlock(Input));
         Block != NoNode && Block != Flow.dominators().parent(CurrentBlock) &&
         Way.size() < MaxTests;
         Block = Flow.dominators().parent(Block))
      Way.push_back(Block);
    for (unsigned Block : reverse(Way))
      for (unsigned Refined : OnEntry[Block])
        bind(Refined);
    if (!Way.empty() && isa<Instruction>(Input))
      assume(Input, Holds, Depth);
  }

  /// Refines what a condition tests. Returns its own refined node.
  unsigned assume(Value *Condition, bool Holds, unsigned Depth) {
    Value *A, *B;
    if (auto *Test = dyn_cast<CmpInst>(Condition)) {
      CmpInst::Predicate Predicate =
          Holds ? Test->getPredicate() : Test->getInversePredicate();
      A = Test->getOperand(0);
      B = Test->getOperand(1);
      if (Tracks(A->getType())) {
        unsigned Left = current(A), Right = current(B);
        if (!isa<Constant>(A))
          refine(A, {Kind::Compared, false, Predicate}, Right, Depth);
        if (!isa<Constant>(B))
          refine(
              B,
              {Kind::Compared, false, CmpInst::getSwappedPredicate(Predicate)},
              Left, Depth);
      }
    } else if (Depth < MaxConditionDepth) {
      if (Holds ? match(Condition, m_LogicalAnd(m_Value(A), m_Value(B)))
                : match(Condition, m_LogicalOr(m_Value(A), m_Value(B)))) {
        assume(A, Holds, Depth + 1);
        assume(B, Holds, Depth + 1);
      } else if (match(Condition, m_Not(m_Value(A)))) {
        assume(A, !Holds, Depth + 1);
      } else if (auto *Phi = dyn_cast<PHINode>(Condition)) {
        assumeLastOperand(*Phi, Holds, Depth + 1);
      }
    }
    unsigned Outcome =
        current(ConstantInt::getBool(Condition->getContext(), Holds));
    return refine(Condition, {Kind::Compared}, Outcome, MaxConditionDepth);
  }

  using CasesByTarget =
      DenseMap<const BasicBlock *, std::vector<ConstantInt *>>;

  /// The default target gets the cases that lead elsewhere.
  static CasesByTarget groupCases(SwitchInst &Switch) {
    CasesByTarget Groups;
    for (auto Case : Switch.cases())
      if (Case.getCaseSuccessor() != Switch.getDefaultDest()) {
        Groups[Case.getCaseSuccessor()].push_back(Case.getCaseValue());
        Groups[Switch.getDefaultDest()].push_back(Case.getCaseValue());
      }
    for (auto &Group : Groups)
      sort(Group.second, [](const ConstantInt *A, const ConstantInt *B) {
        return A->getValue().slt(B->getValue());
      });
    return Groups;
  }

  /// The refined test of an edge, or NoNode if there is none.
  unsigned assumeEdge(Instruction &Last, const BasicBlock *Target,
                      CasesByTarget &Groups) {
    if (auto *Branch = dyn_cast<BranchInst>(&Last))
      return assume(Branch->getCondition(), Target == Branch->getSuccessor(0),
                    0);
    auto *Switch = dyn_cast<SwitchInst>(&Last);
    if (!Switch || !Tracks(Switch->getCondition()->getType()))
      return NoNode;
    Kind What = Target == Switch->getDefaultDest() ? Kind::NoneOf : Kind::OneOf;
    unsigned Refined = refine(Switch->getCondition(), {What}, {}, 0);
    G.Cases[Refined] = std::move(Groups[Target]);
    return Refined;
  }

  void addEdges(unsigned Block) {
    Instruction &Last = *Flow.block(Block)->getTerminator();
    CasesByTarget Groups;
    if (auto *Switch = dyn_cast<SwitchInst>(&Last))
      Groups = groupCases(*Switch);
    stable_sort(Inputs[Block], [](const Input &A, const Input &B) {
      return A.Target < B.Target;
    });
    ArrayRef<Input> Waiting = Inputs[Block];
    assert(G.BlockNodes[Block] != NoNode && "its dominator has been visited");
    for (auto [Position, Target] : enumerate(Flow.successors(Block))) {
      size_t Mark = Undo.size();
      unsigned Edge = G.BlockNodes[Block];
      if (Flow.successors(Block).size() > 1)
        if (unsigned Test = assumeEdge(Last, Flow.block(Target), Groups);
            Test != NoNode)
          Edge = add({Kind::Guard}, {Edge, Test});
      G.EdgeNodes[Flow.forward().firstEdge(Block) + Position] = Edge;
      if (Flow.predecessors(Target).size() == 1)
        G.BlockNodes[Target] = Edge;
      while (!Waiting.empty() && Waiting.front().Target == Target)
        fill(Waiting.consume_front(), Edge);
      if (Undo.size() > Mark && Flow.predecessors(Target).front() == Block &&
          Flow.edgeDominates(Block, Target))
        for (auto [Root, Before] : drop_begin(Undo, Mark))
          OnEntry[Target].push_back(Current[Root]);
      undoTo(Mark);
    }
    assert(Waiting.empty() && "an input left out would count as unreachable");
  }

  void fill(const Input &In, unsigned Edge) {
    unsigned Incoming = In.Incoming ? current(In.Incoming)
                        : In.Definition != NoNode
                            ? Current[G.DefinitionNodes[In.Definition]]
                            : Edge;
    G.Operands[In.Position] = Edge;
    G.Operands[In.Position + 1] = Incoming;
  }

  ValueGraph &G;
  const ControlFlow &Flow;
  const SlotValues &Slots;
  TypeFilter Tracks;
  std::vector<SmallVector<Input, 1>> Inputs;
  std::vector<SmallVector<PlannedMerge, 1>> Merges;
  std::vector<SmallVector<unsigned, 2>> OnEntry;
  unsigned CurrentBlock = 0;
  std::vector<unsigned> Current;
  std::vector<std::pair<unsigned, unsigned>> Undo;
};

ValueGraph::ValueGraph(const ControlFlow &Flow, const SlotValues &Slots,
                       TypeFilter Tracks)
    : Flow(Flow) {
  Builder(*this, Slots, Tracks).run();
  std::vector<Digraph::Edge> Edges;
  Edges.reserve(Operands.size());
  for (unsigned Index = 0; Index < size(); ++Index)
    for (unsigned Operand : operands(Index))
      if (Operand != NoNode)
        Edges.emplace_back(Operand, Index);
  Influences = Digraph(size(), Edges);
}

unsigned ValueGraph::nodeOfUse(const Use &U) const {
  unsigned User = nodeOf(U.getUser());
  if (User == NoNode || Nodes[User].What == Kind::Copy)
    return NoNode;
  return operands(User)[isa<PHINode>(U.getUser()) ? 2 * U.getOperandNo() + 1
                                                  : U.getOperandNo()];
}

unsigned ValueGraph::nodeOfEdge(unsigned From, unsigned To) const {
  ArrayRef<unsigned> Targets = Flow.successors(From);
  assert(binary_search(Targets, To) && "there is such an edge");
  return EdgeNodes[Flow.forward().firstEdge(From) +
                   (lower_bound(Targets, To) - Targets.begin())];
}

unsigned ValueGraph::sourceOfInput(unsigned Merge, unsigned Position) const {
  if (const auto *Phi = dyn_cast<PHINode>(Nodes[Merge].Subject))
    return Flow.index(Phi->getIncomingBlock(Position));
  return Flow.predecessors(Nodes[Merge].Block)[Position];
}

unsigned ValueGraph::refinedAt(unsigned Index, unsigned Block) const {
  constexpr size_t MaxCandidates = 256;
  auto It =
      Index == NoNode ? Refinements.end() : Refinements.find(Roots[Index]);
  if (It == Refinements.end())
    return Index;
  const DepthFirstForest &Tree = Flow.dominators().tree();
  ArrayRef All(It->second);
  const auto *End =
      partition_point(All, [&](std::pair<unsigned, unsigned> Entry) {
        return Tree.preorderNumber(Entry.first) <= Tree.preorderNumber(Block);
      });
  for (auto [From, Refined] :
       reverse(ArrayRef(All.begin(), End).take_back(MaxCandidates)))
    if (Tree.isAncestor(From, Block))
      return Refined;
  return Index;
}

} // namespace fixopt
