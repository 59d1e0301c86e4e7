// Constraints over finite sets, as fixopt-solve reads them.
#ifndef FIXOPT_SOLVER_SETSYSTEM_H
#define FIXOPT_SOLVER_SETSYSTEM_H

#include "fixopt/Solver/ConstraintSystem.h"
#include "fixopt/Support/TextFile.h"

namespace fixopt {

/// One step of a right-hand side in postfix form.
struct SetOperation {
  enum Code { Variable, Literal, Union, Intersection, Difference } Kind;
  /// The unknown, or the index of the literal.
  unsigned Operand = 0;
};

struct SetConstraints {
  /// In the order of their first constraint; those without one come last.
  std::vector<std::string> UnknownNames;
  /// Numbers first, by value; then the rest, by byte.
  std::vector<std::string> ElementNames;
  std::vector<std::vector<unsigned>> Literals;
  /// For each unknown, the union of all its right-hand sides.
  std::vector<std::vector<SetOperation>> Code;
  std::vector<std::string> Warnings;
};

Expected<SetConstraints> parseSetConstraints(const TextFile &File);

class SetSystem {
public:
  using Lattice = MaySetLattice;
  using Reader = function_ref<const BitVector &(Unknown)>;

  explicit SetSystem(const SetConstraints &Constraints);

  const Lattice &lattice() const { return Sets; }
  const Digraph &influences() const { return Influences; }
  void evaluate(Unknown X, Reader Read, BitVector &Result);
  void evaluateGrowth(Unknown X, Unknown Grown, const BitVector &Added,
                      Reader Read, BitVector &Result);
  /// As in "{3, ?}".
  std::string format(const BitVector &Set) const;

private:
  BitVector &push();
  void pushOperand(SetOperation Operation, Reader Read);

  const SetConstraints &Constraints;
  Lattice Sets;
  Digraph Influences;
  // Shared by nested evaluations, and never shrunk, so that none allocates.
  std::vector<BitVector> Stack;
  size_t Height = 0;
};

} // namespace fixopt

#endif
