// Which functions call which.
#ifndef FIXOPT_ANALYSIS_INTERPROCEDURAL_CALLGRAPH_H
#define FIXOPT_ANALYSIS_INTERPROCEDURAL_CALLGRAPH_H

#include "fixopt/Solver/GraphOrders.h"

#include "llvm/IR/InstrTypes.h"
#include "llvm/IR/Module.h"

namespace fixopt {

class PointsTo;

/// Nodes are the functions that have a body.
class CallGraph {
public:
  /// Without \p Facts, every indirect call is an unknown one.
  explicit CallGraph(llvm::Module &M, const PointsTo *Facts = nullptr);

  ArrayRef<llvm::Function *> functions() const { return Functions; }
  /// NoNode for a declaration, or a function newer than the graph.
  unsigned index(const llvm::Function *F) const {
    return Indices.lookup_or(F, NoNode);
  }
  const Digraph &calls() const { return Calls; }
  /// Whether it calls code that is not known, and that may call back.
  bool callsUnknown(unsigned Index) const { return CallsUnknown[Index]; }

  /// Callers come before their callees.
  const StrongComponents &components() const { return *Components; }
  std::vector<llvm::Function *> topDown() const;
  /// Whether it lies on a cycle of known calls.
  bool isRecursive(const llvm::Function &F) const {
    return Components->isCyclic(index(&F));
  }

  /// Whether unknown code that it leads to could call it again.
  bool mayBeReentered(const llvm::Function &F) const {
    return Reentered[index(&F)];
  }

private:
  void findReentered();

  std::vector<llvm::Function *> Functions;
  DenseMap<const llvm::Function *, unsigned> Indices;
  Digraph Calls;
  BitVector CallsUnknown, Reentered;
  std::optional<StrongComponents> Components;
};

/// Whether every call of \p F is a direct one in this module, of its own type.
bool hasOnlyKnownCallers(const llvm::Function &F);

/// Whether the body of the callee in this module tells what \p Call does.
bool seesResultsOf(const llvm::CallBase &Call);

} // namespace fixopt

#endif
