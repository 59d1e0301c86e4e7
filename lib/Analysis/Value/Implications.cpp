#include "Implications.h"

#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/PatternMatch.h"

using namespace llvm;
using namespace llvm::PatternMatch;

namespace fixopt {

static constexpr unsigned MaxConditionDepth = 4, MaxCandidates = 16;

std::optional<unsigned> relationsAccepted(const Value &Test,
                                          const FCmpInst &Model) {
  if (!isa<FCmpInst>(Test))
    return std::nullopt;
  const auto &Own = cast<FCmpInst>(Test);
  auto Compares = [&](unsigned First) {
    return Own.getOperand(First) == Model.getOperand(0) &&
           Own.getOperand(1 - First) == Model.getOperand(1);
  };
  if (!Compares(0) && !Compares(1))
    return std::nullopt;
  return Compares(0) ? Own.getPredicate() : Own.getSwappedPredicate();
}

Implications::Implications(const ControlFlow &Flow) : Flow(Flow) {
  for (unsigned Block : Flow.dominatorOrder().drop_front()) {
    unsigned From = Flow.predecessors(Block).front();
    const auto *Branch =
        dyn_cast<BranchInst>(Flow.block(From)->getTerminator());
    if (Branch && Flow.successors(From).size() == 2 &&
        Flow.edgeDominates(From, Block))
      add(Branch->getCondition(), Branch->getSuccessor(0) == Flow.block(Block),
          Block, 0);
  }
}

void Implications::add(const Value *Condition, bool Holds, unsigned Block,
                       unsigned Depth) {
  if (const auto *Test = dyn_cast<CmpInst>(Condition)) {
    for (const Value *Operand : Test->operands())
      if (!isa<Constant>(Operand))
        Facts[Operand].push_back({Test, Holds, Block});
    return;
  }
  const Value *A, *B;
  if (Depth == MaxConditionDepth)
    return;
  if (match(Condition, m_Not(m_Value(A))))
    return add(A, !Holds, Block, Depth + 1);
  if (Holds ? match(Condition, m_LogicalAnd(m_Value(A), m_Value(B)))
            : match(Condition, m_LogicalOr(m_Value(A), m_Value(B))))
    for (const Value *Part : {A, B})
      add(Part, Holds, Block, Depth + 1);
}

std::optional<bool> Implications::decideIn(unsigned Block,
                                           const CmpInst &Compare) const {
  assert(Block != NoNode && "no branch dominates unreachable code");
  auto It =
      Facts.find(Compare.getOperand(isa<Constant>(Compare.getOperand(0))));
  if (It == Facts.end())
    return std::nullopt;
  const DepthFirstForest &Tree = Flow.dominators().tree();
  ArrayRef<Fact> Earlier = It->second;
  Earlier = {Earlier.begin(), partition_point(Earlier, [&](const Fact &Known) {
               return Tree.preorderNumber(Known.Block) <=
                      Tree.preorderNumber(Block);
             })};
  // Several tests of the same two numbers may decide one only together.
  const auto *Real = dyn_cast<FCmpInst>(&Compare);
  unsigned Possible = FCmpInst::FCMP_TRUE;
  for (const Fact &Known : reverse(Earlier.take_back(MaxCandidates))) {
    if (!Tree.isAncestor(Known.Block, Block))
      continue;
    if (std::optional<bool> Outcome = isImpliedCondition(
            Known.Test, &Compare, Compare.getDataLayout(), Known.Holds))
      return Outcome;
    if (auto Accepted =
            Real ? relationsAccepted(*Known.Test, *Real) : std::nullopt)
      Possible &= Known.Holds ? *Accepted : ~*Accepted;
  }
  if (unsigned Own = Compare.getPredicate();
      Real && ((Possible & Own) == 0 || (Possible & Own) == Possible))
    return (Possible & Own) != 0;
  return std::nullopt;
}

} // namespace fixopt
