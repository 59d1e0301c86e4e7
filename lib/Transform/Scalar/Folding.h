// Rewrites a function from the solution of a sparse value analysis.
#ifndef FIXOPT_LIB_TRANSFORM_SCALAR_FOLDING_H
#define FIXOPT_LIB_TRANSFORM_SCALAR_FOLDING_H

#include "fixopt/Analysis/Value/Constants.h"
#include "fixopt/Transform/Passes.h"

namespace fixopt {

/// Decisions first and rewriting afterwards, since a solution describes the
/// function as it was.
class FoldingPlan {
public:
  /// \p AsConstant gives the one value that a fact allows, or null.
  template <class Domain, class Extractor>
  FoldingPlan(const SparseValues<Domain> &Facts, Extractor AsConstant) {
    const ControlFlow &Flow = Facts.graph().flow();
    for (unsigned Block = 0; Block < Flow.size(); ++Block) {
      if (!Facts.reaches(Block))
        continue;
      for (llvm::Instruction &I : *Flow.block(Block)) {
        if (llvm::Constant *Known = AsConstant(Facts.of(&I), I.getType())) {
          Results.emplace_back(&I, Known);
          continue;
        }
        for (llvm::Use &U : I.operands())
          if (isa<llvm::Instruction, llvm::Argument>(U))
            if (llvm::Constant *Known =
                    AsConstant(Facts.atUse(U), U->getType()))
              Operands.emplace_back(&U, Known);
      }
      for (unsigned Next : Flow.successors(Block))
        if (!Facts.takesEdge(Block, Next))
          DeadEdges[Flow.block(Block)].insert(Flow.block(Next));
    }
  }

  void add(llvm::Instruction &I, llvm::Constant *Known) {
    Results.emplace_back(&I, Known);
  }
  void addDeadEdge(llvm::BasicBlock *From, llvm::BasicBlock *To) {
    DeadEdges[From].insert(To);
  }
  Change apply(llvm::Function &F, const char *Pass) const;

private:
  std::vector<std::pair<llvm::Instruction *, llvm::Constant *>> Results;
  std::vector<std::pair<llvm::Use *, llvm::Constant *>> Operands;
  llvm::MapVector<llvm::BasicBlock *, llvm::SmallPtrSet<llvm::BasicBlock *, 2>>
      DeadEdges;
};

inline llvm::Constant *asConstant(ConstantValue V, llvm::Type *) {
  return V.element() ? *V.element() : nullptr;
}

} // namespace fixopt

#endif
