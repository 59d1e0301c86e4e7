// Removes the functions that nothing live refers to.
#include "fixopt/Transform/Interprocedural.h"

using namespace llvm;

namespace fixopt {

bool removeDeadFunctions(Module &M, FunctionAnalysisManager &AM) {
  SmallVector<Function *, 0> Functions;
  DenseMap<const Value *, unsigned> Numbers;
  for (Function &F : M)
    if (!F.isDeclaration()) {
      Numbers[&F] = Functions.size();
      Functions.push_back(&F);
    }
  if (Functions.empty())
    return false;

  BitVector Roots(Functions.size());
  std::vector<Digraph::Edge> Keeps;
  for (auto [Index, F] : enumerate(Functions)) {
    F->removeDeadConstantUsers();
    Roots[Index] = !F->isDiscardableIfUnused() ||
                   any_of(*F, std::mem_fn(&BasicBlock::hasAddressTaken));
    auto KeptBy = [&, Index = Index](const Value *Holder) {
      if (unsigned Other = Numbers.lookup_or(Holder, NoNode); Other != NoNode)
        Keeps.emplace_back(Other, Index);
      else
        Roots.set(Index);
    };
    for (const User *U : F->users())
      KeptBy(isa<Instruction>(U) ? cast<Instruction>(U)->getFunction() : U);
    // The linker takes a group of sections whole, or not at all.
    if (F->hasComdat())
      for_each(F->getComdat()->getUsers(), KeptBy);
  }

  BitVector Dead = solveSpread(Digraph(Functions.size(), Keeps), Roots,
                               *Functions.front(), "live functions")
                       .flip();
  for (unsigned Index : Dead.set_bits()) {
    AM.clear(*Functions[Index], Functions[Index]->getName());
    Functions[Index]->dropAllReferences();
  }
  for (unsigned Index : Dead.set_bits())
    Functions[Index]->eraseFromParent();
  return Dead.any();
}

} // namespace fixopt
