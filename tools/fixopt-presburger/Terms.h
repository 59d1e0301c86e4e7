// Names, scopes and binders: from an expression to its value.
#ifndef FIXOPT_TOOLS_PRESBURGER_TERMS_H
#define FIXOPT_TOOLS_PRESBURGER_TERMS_H

#include "Syntax.h"
#include "Values.h"

#include "llvm/ADT/MapVector.h"

namespace fixopt::smtlib {

struct Parameter {
  StringRef Name;
  Sort Type;
};

/// A declared constant, a defined function or a named term.
struct Symbol {
  /// As it was written.
  StringRef Spelling;
  /// For a function with parameters, only the sort counts.
  Value Meaning;
  /// Set for a declared constant.
  std::optional<unsigned> Variable;
  std::vector<Parameter> Parameters;
  const Expression *Body = nullptr;
  std::map<std::vector<Value>, Value> Calls;
};

class TermReader {
public:
  static constexpr unsigned MaxNesting = 1000;
  /// Terms read for one command, counting those in the functions it calls.
  static constexpr unsigned MaxExpansion = 1'000'000;

  TermReader(const Source &Input, Encoder &Terms)
      : Input(Input), Terms(Terms) {}

  Expected<Value> read(const Expression &Term);
  Expected<Value> read(const Expression &Term, Sort Wanted);

  Error declare(const Expression &Name, const Expression &Type);
  /// \p Parameters may be null.
  Error define(const Expression &Name, const Expression *Parameters,
               const Expression &Type, const Expression &Body);
  Error defineSort(const Expression &Name, const Expression &Type);

  /// In the order of their declaration.
  const llvm::MapVector<StringRef, Symbol> &symbols() const { return Symbols; }

  struct Mark {
    size_t Symbols = 0, Sorts = 0;
  };
  Mark mark() const { return {Symbols.size(), Sorts.size()}; }
  void forgetSince(Mark Earlier);

private:
  /// For each name, its bindings from the outermost to the innermost.
  using Scope = DenseMap<StringRef, std::vector<Value>>;

  Error add(const Expression &Name, Symbol New);
  Expected<Sort> readSort(const Expression &Type) const;
  Error checkBindings(const Expression &List, StringRef Shape) const;
  Expected<std::vector<Parameter>> readParameters(const Expression &List) const;
  Value placeholder(Sort Type);
  Expected<Value> readBody(const Symbol &Function, ArrayRef<Value> Arguments);

  Expected<Value> readAtom(const Expression &Atom);
  Expected<Value> readList(const Expression &List);
  Expected<Value> readLet(const Expression &Let);
  Expected<Value> readQuantifier(const Expression &Quantifier);
  Expected<Value> readAnnotation(const Expression &Annotation);
  Expected<Value> readIndexed(const Expression &Call);
  Expected<Value> readCall(const Expression &Call);
  Expected<Value> callFunction(const Expression &Call,
                               const std::vector<Value> &Arguments);

  const Source &Input;
  Encoder &Terms;
  llvm::MapVector<StringRef, Symbol> Symbols;
  llvm::MapVector<StringRef, Sort> Sorts;
  Scope Locals;
  /// How many symbols the function that is being expanded can see.
  size_t Visible = AnyNumber;
  unsigned Nesting = 0, Binders = 0, Calls = 0, Expanded = 0;
  /// In a function's definition. Whether it is linear depends on its arguments.
  bool OnlySorts = false;
};

} // namespace fixopt::smtlib

#endif
