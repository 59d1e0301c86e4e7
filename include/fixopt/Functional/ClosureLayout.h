// What each lambda becomes in machine code, and which variables it needs.
// The program must be free of dead code.
#ifndef FIXOPT_FUNCTIONAL_CLOSURELAYOUT_H
#define FIXOPT_FUNCTIONAL_CLOSURELAYOUT_H

#include "fixopt/Functional/Uses.h"

namespace fixopt::ml {

struct Procedure;

/// Where a value goes: into a let-bound variable, or else out of a procedure.
struct Continuation {
  const Variable *Binds = nullptr;
  const Procedure *In = nullptr;

  bool operator==(const Continuation &Other) const {
    return Binds == Other.Binds && In == Other.In;
  }
};

struct Procedure {
  enum Form {
    /// All calls go on in the same way, so it is a label inside its host.
    Join,
    /// Only ever called, so its captures are further arguments.
    Lifted,
    /// It is a value, and finds its captures there.
    Closure
  };
  Form Kind = Closure;
  unsigned Index = 0;
  /// Null for the main program.
  const Expr *Lambda = nullptr;
  const Expr *Body = nullptr;
  /// Null for a lambda that no let binds.
  const Variable *Name = nullptr;
  /// Where its result goes. Returns.In is its host: itself, unless a join.
  Continuation Returns;
  SmallVector<const Variable *> Captures;

  bool isThunk() const { return Lambda && Lambda->isThunk(); }
  /// Whether one constant serves as its closure.
  bool isStatic() const {
    return Kind == Closure && Captures.empty() && !isThunk();
  }
};

class ClosureLayout {
public:
  ClosureLayout(const Program &P, const Uses &Usages);

  /// The main program comes first.
  const std::deque<Procedure> &procedures() const { return Procedures; }
  const Procedure &of(const Expr *Lambda) const {
    return *ByLambda.lookup(Lambda);
  }
  /// The procedure that \p Var names, or null.
  const Procedure *named(const Variable *Var) const;
  /// What \p E calls, if that is known and gets just its arguments.
  const Procedure *directCallee(const Expr &E) const;
  /// The procedure whose code binds \p Var.
  const Procedure *owner(const Variable *Var) const {
    return Binders.lookup(Var)->Returns.In;
  }
  /// A variable outside all lambdas has one value, and is never captured.
  bool isGlobal(const Variable *Var) const {
    return Binders.lookup(Var)->Index == 0;
  }

  /// Visits every expression that is neither a let nor a lambda's body, with
  /// the place where its value goes.
  void forEachStep(function_ref<void(const Expr &, Continuation)> Visit) const;

private:
  void collect(const Expr *E, const Variable *Name, Procedure &Around);
  void findJoins();
  void findCaptures();
  Continuation resolve(Continuation Next) const;

  const Uses &Usages;
  std::deque<Procedure> Procedures;
  DenseMap<const Expr *, Procedure *> ByLambda;
  /// The innermost lambda around each binder.
  DenseMap<const Variable *, const Procedure *> Binders;
};

} // namespace fixopt::ml

#endif
