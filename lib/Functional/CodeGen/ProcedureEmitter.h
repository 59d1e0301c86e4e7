// The body of one procedure, with its joins, as an LLVM function.
#ifndef FIXOPT_FUNCTIONAL_PROCEDUREEMITTER_H
#define FIXOPT_FUNCTIONAL_PROCEDUREEMITTER_H

#include "ConstructorLoops.h"
#include "Machine.h"

#include "fixopt/Functional/Escape.h"

namespace fixopt::ml {

/// The number of words that stand for a value of this shape.
inline unsigned widthOf(const Constructor *Shape) {
  return Shape ? Shape->Arity : 1;
}

/// What the procedures of a module share.
struct ModuleContext {
  const Uses &Usages;
  const ClosureLayout &Layout;
  const Unboxing &Shapes;
  ConstructorLoops Loops;
  Machine IR;
  std::vector<llvm::Function *> Code;
  /// For a global that other procedures use: its slot, or its constant value.
  DenseMap<const Variable *, llvm::Constant *> Globals{0};
};

void emitProcedure(ModuleContext &C, const Procedure &Own);

} // namespace fixopt::ml

#endif
