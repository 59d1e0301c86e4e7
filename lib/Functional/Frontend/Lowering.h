// From typed syntax to the core language. This is where the order of
// evaluation is fixed, and where evaluation by need becomes explicit.
#ifndef FIXOPT_FUNCTIONAL_LOWERING_H
#define FIXOPT_FUNCTIONAL_LOWERING_H

#include "Syntax.h"

#include <functional>

namespace fixopt::ml {

class Lowering {
public:
  explicit Lowering(Program &P) : P(P) {}
  void run(const std::deque<SourceModule> &Modules);

private:
  Variable *variable(StringRef Name, size_t Offset);
  /// Named after \p Source if that binds a name.
  Variable *variableFor(const Pattern *Source, StringRef Otherwise);
  Atom name(Expr *Value, Block &B, size_t Offset = NoPlace);
  Atom force(Atom Operand, Block &B);

  /// Adds statements to \p B, and returns what gives the value after them.
  Expr *lower(const Term *T, Block &B);
  Expr *lowerBlock(const Term *T);
  Atom value(const Term *T, Block &B) {
    return name(lower(T, B), B, T->Offset);
  }
  /// Like lower(), but by need it makes a thunk of what would do work.
  Expr *delay(const Term *T, Block &B);
  /// Evaluates, or delays, from last to first.
  SmallVector<Atom> operands(ArrayRef<const Term *> Terms, Block &B,
                             bool Delayed);
  Atom subject(const Term *T, Block &B);
  void definitions(const Term &Let, Block &B);
  void destructure(const Arm &Definition, bool IsMatch, Block &B);
  Expr *function(const Term *T);
  Expr *application(const Term *T, Block &B);

  // Builtins.cpp
  static unsigned builtinArity(StringRef Builtin);
  Expr *builtinValue(const Term &Name);
  Expr *builtinCall(const Term &Name, ArrayRef<const Term *> Arguments,
                    Block &B);
  Expr *builtin(const Term &Name, ArrayRef<Atom> Operands, Block &B);
  Expr *relation(Op Operator, bool OnIntegers, ArrayRef<Atom> Operands,
                 Block &B);

  // Matching.cpp
  /// Makes the code to run when no row matches. Each call makes a new copy.
  using Failure = function_ref<Expr *()>;
  struct Row {
    /// The last is tested first; null matches anything.
    SmallVector<const Pattern *, 4> Columns;
    std::function<Expr *(Failure)> Action;
  };
  using Rows = llvm::MutableArrayRef<Row>;
  static const Pattern *untyped(const Pattern *N);
  static bool isIrrefutable(const Pattern *N);
  static SmallVector<const Pattern *> bindersOf(const Pattern *N);
  Expr *matchArms(Atom Subject, ArrayRef<Arm> Arms, size_t Offset);
  Expr *matchOne(Atom Subject, const Pattern *N, size_t Offset,
                 function_ref<Expr *()> Then);
  Expr *matchFailure(size_t Offset);
  void unpack(Atom Subject, const Pattern *N, Block &B);
  const Pattern *bindNames(const Pattern *N, Atom Subject);
  Expr *matchRows(ArrayRef<Atom> Subjects, Rows All, Failure Fail);
  Expr *matchGroup(ArrayRef<Atom> Subjects, Rows Group, Failure Fail);
  Expr *matchAlternatives(ArrayRef<Atom> Subjects, Row &Only, Failure Fail);
  Expr *matchConstructors(ArrayRef<Atom> Subjects, Rows Group, Failure Fail);
  Case makeCase(const Constructor *Con, ArrayRef<Row> Users);

  static constexpr size_t NoPlace = ~size_t(0);

  Program &P;
  const SourceModule *Module = nullptr;
  DenseMap<const Pattern *, Atom> Meanings;
  /// Variables known to hold no thunk, with the arity of those that name a
  /// function.
  DenseMap<const Variable *, unsigned> Evaluated;
};

} // namespace fixopt::ml

#endif
