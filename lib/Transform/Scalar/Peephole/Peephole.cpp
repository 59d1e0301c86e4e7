// fixopt-peephole: applies the rules until none fits.
#include "Rules.h"

#include "../../Counters.h"
#include "fixopt/Analysis/Loop/ControlFlow.h"
#include "fixopt/Analysis/Remarks.h"
#include "fixopt/Analysis/Value/Constants.h"
#include "fixopt/Transform/Passes.h"
#include "llvm/Analysis/TargetLibraryInfo.h"
#include "llvm/Transforms/Utils/Local.h"

using namespace llvm;

namespace fixopt {

bool mayApplyRule(const Instruction &I) {
  return shouldRewrite(PeepholePass::Name, I);
}

static ArrayRef<const PeepholeRule *> rulesFor(unsigned Opcode) {
  static const auto ByOpcode = [] {
    std::array<SmallVector<const PeepholeRule *>, Instruction::OtherOpsEnd>
        Table;
    for (ArrayRef<PeepholeRule> Group :
         {arithmeticRules(), bitRules(), comparisonRules(), structureRules()})
      for (const PeepholeRule &Rule : Group)
        for (unsigned Code : Rule.Opcodes)
          Table[Code].push_back(&Rule);
    return Table;
  }();
  return ByOpcode[Opcode];
}

namespace {

class Simplifier {
public:
  Simplifier(Function &F, FunctionAnalysisManager &AM)
      : Flow(AM.getResult<ControlFlowAnalysis>(F)),
        Library(AM.getResult<TargetLibraryAnalysis>(F)),
        Builder(F.getContext(), ConstantFolder(),
                IRBuilderCallbackInserter(
                    [this](Instruction *New) { Work.emplace_back(New); })) {}

  bool run() {
    for (BasicBlock *Block : Flow.blocks())
      for (Next = &Block->front(); Next;) {
        visit(*std::exchange(Next, Next->getNextNode()));
        // Later blocks get their turn anyway, and unreachable ones must not.
        while (!Work.empty())
          if (auto *I = cast_or_null<Instruction>(Work.pop_back_val());
              I && Flow.index(*I) <= Flow.index(Block))
            visit(*I);
      }
    return Changed;
  }

private:
  void erase(Instruction &I) {
    for (Value *Operand : I.operands())
      if (isa<Instruction>(Operand))
        Work.emplace_back(Operand);
    if (I.isUsedByMetadata())
      salvageDebugInfo(I);
    if (&I == Next)
      Next = I.getNextNode();
    I.eraseFromParent();
    Changed = true;
  }

  Value *fold(Instruction &I) const {
    if (!all_of(I.operands(), IsaPred<Constant>) || I.getType()->isVoidTy())
      return nullptr;
    return foldExactly(
        I, to_vector<4>(map_range(I.operands(), CastTo<Constant>)), &Library);
  }

  void visit(Instruction &I) {
    assert(Flow.reaches(I.getParent()) &&
           "in unreachable code, an instruction may be its own operand");
    if (isInstructionTriviallyDead(&I, &Library)) {
      if (mayApplyRule(I))
        erase(I);
      return;
    }
    size_t FirstNew = Work.size();
    const char *Description = "constant operands";
    Value *Result = I.use_empty() ? nullptr : fold(I);
    Builder.SetInsertPoint(&I);
    for (const PeepholeRule *Rule : rulesFor(I.getOpcode()))
      if (!Result && (Result = Rule->Apply(I, Builder)))
        Description = Rule->Description;
    if (!Result)
      return;
    if (Result != &I && !mayApplyRule(I)) {
      while (Work.size() > FirstNew)
        cast<Instruction>(Work.pop_back_val())->eraseFromParent();
      return;
    }
    assert(Result->getType() == I.getType() && "a rule keeps the type");
    Changed = true;
    remarkApplied(PeepholePass::Name, "Rule", I,
                  Twine("simplified: ") + Description);
    Work.append(I.user_begin(), I.user_end());
    if (Result == &I)
      return Work.push_back(&I);
    if (isa<Instruction>(Result) && !Result->hasName())
      Result->takeName(&I);
    I.replaceAllUsesWith(Result);
    erase(I);
  }

  const ControlFlow &Flow;
  const TargetLibraryInfo &Library;
  SmallVector<WeakVH, 32> Work;
  IRBuilder<ConstantFolder, IRBuilderCallbackInserter> Builder;
  Instruction *Next = nullptr;
  bool Changed = false;
};

} // namespace

Change PeepholePass::transform(Function &F, FunctionAnalysisManager &AM) {
  return changeIf(Simplifier(F, AM).run());
}

} // namespace fixopt
