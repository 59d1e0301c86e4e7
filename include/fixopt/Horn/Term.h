// Prolog terms. Each is stored once, so equal terms are equal numbers.
#ifndef FIXOPT_HORN_TERM_H
#define FIXOPT_HORN_TERM_H

#include "fixopt/Horn/HashSlots.h"
#include "llvm/ADT/DenseSet.h"
#include "llvm/Support/Allocator.h"

#include <optional>
#include <vector>

namespace fixopt::horn {

using Term = unsigned;
/// A name with its arity, or a number or string.
using Symbol = unsigned;

inline constexpr Term NoTerm = ~0U;

/// The most tokens in a clause. Recursion over terms and goals goes no deeper,
/// which needs a stack of StackBytes.
inline constexpr unsigned MaxClauseSize = 200'000;
inline constexpr unsigned StackBytes = 1U << 30;

enum class SymbolKind : unsigned { Name, Integer, Float, Rational, String };
inline constexpr unsigned SymbolKinds = 5;

struct SymbolInfo {
  /// Numbers have one spelling each.
  StringRef Name;
  unsigned Arity;
  SymbolKind Kind;
};

class TermStore {
public:
  static constexpr StringRef Cons = "[|]", Nil = "[]";

  TermStore();

  Symbol symbol(StringRef Name, unsigned Arity,
                SymbolKind Kind = SymbolKind::Name);
  const SymbolInfo &info(Symbol S) const { return Symbols[S]; }
  unsigned symbolCount() const { return Symbols.size(); }

  /// A class is a symbol that stands for all constants of one kind.
  static Symbol classSymbol(SymbolKind Kind) { return Symbol(Kind); }
  static bool isClass(Symbol S) { return S < SymbolKinds; }
  /// The class of a constant; any other symbol is its own.
  Symbol classOf(Symbol S) const {
    return info(S).Arity ? S : classSymbol(info(S).Kind);
  }

  /// Variables are numbered within their clause.
  Term variable(unsigned Index);
  Term make(Symbol S, ArrayRef<Term> Arguments = {});
  Term make(StringRef Name, ArrayRef<Term> Arguments = {}) {
    return make(symbol(Name, Arguments.size()), Arguments);
  }
  Term constant(StringRef Spelling, SymbolKind Kind) {
    return make(symbol(Spelling, 0, Kind));
  }
  Term list(ArrayRef<Term> Elements, Term Tail = NoTerm);
  /// \p S applied to the variables from \p First on.
  Term mostGeneral(Symbol S, unsigned First = 0);
  /// \p Callable with \p Extra after its own arguments.
  Term extend(Term Callable, ArrayRef<Term> Extra);

  bool isVariable(Term T) const { return Nodes[T].IsVariable; }
  unsigned variableIndex(Term T) const { return Nodes[T].Head; }
  Symbol symbolOf(Term T) const { return Nodes[T].Head; }
  /// These stay valid as the store grows.
  ArrayRef<Term> arguments(Term T) const { return Nodes[T].Arguments; }
  Term argument(Term T, unsigned Index) const { return arguments(T)[Index]; }
  unsigned arity(Term T) const { return arguments(T).size(); }
  /// Empty for a variable.
  StringRef name(Term T) const {
    return isVariable(T) ? "" : info(symbolOf(T)).Name;
  }
  bool hasKind(Term T, SymbolKind Kind) const {
    return !isVariable(T) && info(symbolOf(T)).Kind == Kind;
  }
  bool isCallable(Term T) const { return hasKind(T, SymbolKind::Name); }
  bool isAtom(Term T) const { return isCallable(T) && !arity(T); }
  bool is(Term T, StringRef Name, unsigned Arity) const {
    return arity(T) == Arity && isCallable(T) && name(T) == Name;
  }
  bool isGround(Term T) const { return Nodes[T].IsGround; }
  /// Symbols and variables when written out; stops growing at a billion.
  unsigned size(Term T) const { return Nodes[T].Size; }
  std::optional<int64_t> integerValue(Term T) const;
  std::optional<long double> numberValue(Term T) const;
  /// The standard order of ground terms: negative, zero or positive.
  int compare(Term A, Term B) const;

  /// Visits every occurrence, from left to right.
  void forEachVariable(Term T, function_ref<void(unsigned)> Visit) const;
  /// In order of first occurrence.
  SmallVector<unsigned> variables(ArrayRef<Term> Terms) const;
  Term substitute(Term T, function_ref<Term(unsigned)> Replacement);
  /// Splits a nest of the binary operator \p Name.
  SmallVector<Term> operands(Term T, StringRef Name) const;
  /// The elements of a proper list.
  std::optional<SmallVector<Term>> elements(Term T) const;

private:
  struct Node {
    ArrayRef<Term> Arguments;
    unsigned Head;
    unsigned Size : 30;
    unsigned IsVariable : 1;
    unsigned IsGround : 1;
  };

  llvm::BumpPtrAllocator Memory;
  std::vector<SymbolInfo> Symbols;
  std::vector<Node> Nodes;
  std::vector<Term> Variables, Constants;
  HashSlots SymbolNumbers, Compounds;
};

/// Solves equations between terms. Prolog lets an equation such as X = f(X)
/// succeed, so one like it is skipped: the result is then too general.
class Unifier {
public:
  explicit Unifier(TermStore &Terms) : Terms(Terms) {}

  /// False if two symbols clash; the unifier is then of no further use.
  bool unify(Term A, Term B);
  Term resolve(Term T);
  bool skippedCycle() const { return SkippedCycle; }

private:
  Term follow(Term T) const;
  bool occurs(Term Variable, Term In, llvm::DenseSet<Term> &Seen) const;

  TermStore &Terms;
  DenseMap<Term, Term> Bindings, Resolved;
  llvm::DenseSet<std::pair<Term, Term>> Unified;
  bool SkippedCycle = false;
};

} // namespace fixopt::horn

#endif
