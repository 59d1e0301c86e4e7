#include "fixopt/Horn/Term.h"

#include "llvm/ADT/SetVector.h"
#include "llvm/Support/xxhash.h"

#include <cmath>

namespace fixopt::horn {

TermStore::TermStore() {
  for (StringRef Name : {"atom", "integer", "float", "rational", "string"})
    Symbols.push_back({Name, 0, SymbolKind(Symbols.size())});
}

Symbol TermStore::symbol(StringRef Name, unsigned Arity, SymbolKind Kind) {
  Symbol &Number = SymbolNumbers.claim(
      HashSlots::hash({Arity, unsigned(Kind)}, llvm::xxh3_64bits(Name)),
      [&](Symbol S) {
        return info(S).Name == Name && info(S).Arity == Arity &&
               info(S).Kind == Kind;
      });
  if (Number == HashSlots::Absent) {
    Number = Symbols.size();
    Symbols.push_back({Name.copy(Memory), Arity, Kind});
  }
  return Number;
}

Term TermStore::variable(unsigned Index) {
  while (Variables.size() <= Index) {
    Nodes.push_back({{}, unsigned(Variables.size()), 1, true, false});
    Variables.push_back(Nodes.size() - 1);
  }
  return Variables[Index];
}

Term TermStore::make(Symbol S, ArrayRef<Term> Arguments) {
  if (Arguments.empty()) {
    Constants.resize(Symbols.size(), NoTerm);
    if (Constants[S] == NoTerm) {
      Constants[S] = Nodes.size();
      Nodes.push_back({{}, S, 1, false, true});
    }
    return Constants[S];
  }
  Term &Number = Compounds.claim(HashSlots::hash(Arguments, S), [&](Term T) {
    return symbolOf(T) == S && arguments(T) == Arguments;
  });
  if (Number != HashSlots::Absent)
    return Number;
  unsigned Size = 1;
  bool Ground = true;
  for (Term Argument : Arguments) {
    Size = std::min(Size + size(Argument), 1'000'000'000U);
    Ground &= isGround(Argument);
  }
  Nodes.push_back({Arguments.copy(Memory), S, Size, false, Ground});
  return Number = Nodes.size() - 1;
}

Term TermStore::list(ArrayRef<Term> Elements, Term Tail) {
  if (Tail == NoTerm)
    Tail = make(Nil);
  Symbol Cell = symbol(Cons, 2);
  for (Term Element : llvm::reverse(Elements))
    Tail = make(Cell, {Element, Tail});
  return Tail;
}

Term TermStore::mostGeneral(Symbol S, unsigned First) {
  SmallVector<Term> Arguments(info(S).Arity);
  for (Term &Argument : Arguments)
    Argument = variable(First++);
  return make(S, Arguments);
}

Term TermStore::extend(Term Callable, ArrayRef<Term> Extra) {
  SmallVector<Term> Arguments(arguments(Callable));
  llvm::append_range(Arguments, Extra);
  return make(name(Callable), Arguments);
}

std::optional<int64_t> TermStore::integerValue(Term T) const {
  int64_t Value;
  if (!hasKind(T, SymbolKind::Integer) || name(T).getAsInteger(10, Value))
    return std::nullopt;
  return Value;
}

std::optional<long double> TermStore::numberValue(Term T) const {
  if (isVariable(T) || isCallable(T) || hasKind(T, SymbolKind::String))
    return std::nullopt;
  if (std::optional<int64_t> Small = integerValue(T))
    return *Small;
  auto Parse = [](StringRef Text) {
    return std::strtold(Text.str().c_str(), nullptr);
  };
  if (name(T).ends_with("NaN"))
    return NAN;
  if (name(T).ends_with("Inf"))
    return Parse(name(T)) * INFINITY;
  auto [Above, Below] = name(T).split('r');
  return Below.empty() ? Parse(Above) : Parse(Above) / Parse(Below);
}

int TermStore::compare(Term A, Term B) const {
  if (A == B)
    return 0;
  auto Rank = [&](Term T) {
    long double Value = numberValue(T).value_or(0);
    unsigned Group = isCallable(T)                    ? 3 + arity(T)
                     : hasKind(T, SymbolKind::String) ? 2
                                                      : !std::isnan(Value);
    return std::tuple(Group, Group ? Value : 0, !hasKind(T, SymbolKind::Float),
                      name(T));
  };
  if (symbolOf(A) != symbolOf(B))
    return Rank(A) < Rank(B) ? -1 : 1;
  auto [Left, Right] = llvm::mismatch(arguments(A), arguments(B));
  return compare(*Left, *Right);
}

void TermStore::forEachVariable(Term T,
                                function_ref<void(unsigned)> Visit) const {
  if (isVariable(T))
    Visit(variableIndex(T));
  else if (!isGround(T))
    for (Term Argument : arguments(T))
      forEachVariable(Argument, Visit);
}

SmallVector<unsigned> TermStore::variables(ArrayRef<Term> Terms) const {
  llvm::SmallSetVector<unsigned, 8> Found;
  for (Term T : Terms)
    forEachVariable(T, [&](unsigned V) { Found.insert(V); });
  return Found.takeVector();
}

Term TermStore::substitute(Term T, function_ref<Term(unsigned)> Replacement) {
  if (isGround(T))
    return T;
  if (isVariable(T))
    return Replacement(variableIndex(T));
  SmallVector<Term, 4> Arguments(arguments(T));
  for (Term &Argument : Arguments)
    Argument = substitute(Argument, Replacement);
  return make(symbolOf(T), Arguments);
}

SmallVector<Term> TermStore::operands(Term T, StringRef Name) const {
  SmallVector<Term> Found, Waiting{T};
  while (!Waiting.empty()) {
    Term Next = Waiting.pop_back_val();
    if (is(Next, Name, 2))
      Waiting.append({argument(Next, 1), argument(Next, 0)});
    else
      Found.push_back(Next);
  }
  return Found;
}

std::optional<SmallVector<Term>> TermStore::elements(Term T) const {
  SmallVector<Term> Found;
  for (; is(T, Cons, 2); T = argument(T, 1))
    Found.push_back(argument(T, 0));
  if (!is(T, Nil, 0))
    return std::nullopt;
  return Found;
}

Term Unifier::follow(Term T) const {
  while (Terms.isVariable(T) && Bindings.contains(T))
    T = Bindings.at(T);
  return T;
}

bool Unifier::occurs(Term Variable, Term In, llvm::DenseSet<Term> &Seen) const {
  In = follow(In);
  if (Terms.isVariable(In))
    return In == Variable;
  return !Terms.isGround(In) && Seen.insert(In).second &&
         llvm::any_of(Terms.arguments(In), [&](Term Argument) {
           return occurs(Variable, Argument, Seen);
         });
}

bool Unifier::unify(Term A, Term B) {
  A = follow(A);
  B = follow(B);
  if (A == B)
    return true;
  if (Terms.isVariable(B))
    std::swap(A, B);
  if (Terms.isVariable(A)) {
    llvm::DenseSet<Term> Seen;
    if (occurs(A, B, Seen))
      SkippedCycle = true;
    else
      Bindings[A] = B;
    Resolved.clear();
    return true;
  }
  if (Terms.symbolOf(A) != Terms.symbolOf(B) ||
      (Terms.isGround(A) && Terms.isGround(B)))
    return false;
  // Shared subterms would otherwise be visited exponentially often.
  if (!Unified.insert({A, B}).second)
    return true;
  for (auto [Left, Right] : llvm::zip(Terms.arguments(A), Terms.arguments(B)))
    if (!unify(Left, Right))
      return false;
  return true;
}

Term Unifier::resolve(Term T) {
  if (Bindings.empty())
    return T;
  return Terms.substitute(T, [&](unsigned Index) {
    Term Value = follow(Terms.variable(Index));
    if (Terms.isVariable(Value))
      return Value;
    if (auto Known = Resolved.find(Value); Known != Resolved.end())
      return Known->second;
    Term Result = resolve(Value);
    return Resolved[Value] = Result;
  });
}

} // namespace fixopt::horn
