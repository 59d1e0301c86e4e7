// The variables of a printed nest: their names, signs and element types.
//
// Everything that comes from before the nest is a parameter, also the address
// of a global or of a function. The C thus needs no declaration of the
// program's, and works for static functions and for those of C++.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_PRINTING_CVARIABLES_H
#define FIXOPT_LIB_TRANSFORM_NEST_PRINTING_CVARIABLES_H

#include "CNames.h"
#include "COperations.h"
#include "CWriter.h"

namespace fixopt {

struct CInput {
  llvm::Value *V;
  CTerm Name;
  /// As in "double *a".
  std::string Declarator;
};

class CVariables {
public:
  /// Names all that \p Statements and the tests may need, in the function's
  /// outermost block.
  CVariables(const Nest &N, ArrayRef<const Nest::Statement *> Statements,
             const SourceNames &Source, CSyntax &C, COperations &Operations,
             CWriter &Out);

  std::string nameOf(llvm::Value *V) const { return nameInSource(V, Source); }
  bool isSourceVariable(const llvm::Value *V) const {
    return Source.isSourceVariable(V);
  }
  /// A value from before the nest, or an invariant that has been computed.
  CValue outside(llvm::Value *V);
  /// The parameter for the function that \p Call names.
  CTerm callee(const llvm::CallBase &Call);
  CTerm cell(const Nest::Access &Cell, CPolynomials &Numbers);
  /// Whether what \p Load looks up is mostly used as signed.
  bool loadsSigned(const llvm::Instruction &Load) const;

  void compute(const Nest::Invariant &Fixed);
  void defineScalars();
  /// Those that some line has read, with the function's own arguments first.
  std::vector<CInput> usedInputs() const;

private:
  const llvm::Value *rootOf(const llvm::Value *Address) const;
  const void *homeOf(const Nest::Access &Cell) const;
  bool isSigned(const void *Home) const { return Votes.lookup(Home) >= 0; }
  bool isLoose(const Nest::Access &Cell) const;
  void chooseSigns();
  void chooseElements();
  CTerm addVariable(const llvm::Value *V, StringRef Wanted);
  void addInput(llvm::Value *V);
  void addNames();

  const Nest &N;
  ArrayRef<const Nest::Statement *> Statements;
  const SourceNames &Source;
  CSyntax &C;
  COperations &Operations;
  CWriter &Out;
  /// Of all the statements, once each.
  std::vector<const Nest::Expression *> Expressions;
  std::vector<const Nest::Access *> Accesses;
  /// For a value, the memory at a pointer, or a scalar: how many more uses are
  /// signed than unsigned.
  DenseMap<const void *, int> Votes;
  /// The type of the first access at each base, and the bases that have others.
  DenseMap<const llvm::Value *, llvm::Type *> Types;
  llvm::SmallPtrSet<const llvm::Value *, 4> Mixed;
  DenseMap<const llvm::Value *, std::string> Pointees;
  DenseMap<const llvm::Value *, const Nest::Invariant *> Invariants;
  DenseMap<const llvm::Value *, CValue> Values;
  /// By array of the nest.
  std::map<unsigned, CTerm> Scalars;
  std::vector<CInput> Inputs;
};

/// Whether the last operand of \p I names a function that it calls.
bool callsByName(const llvm::Instruction &I);

} // namespace fixopt

#endif
