// What the analyses know of built-in and library predicates.
#ifndef FIXOPT_HORN_PROGRAM_BUILTINS_H
#define FIXOPT_HORN_PROGRAM_BUILTINS_H

#include "fixopt/Horn/Term.h"

#include <optional>

namespace fixopt::horn {

/// What holds of an argument once the built-in has succeeded.
enum class Effect : char {
  Untouched = '.',
  WasGround = 't',
  WasBound = 'b',
  WasFree = 'v',
  BecomesGround = 'g',
  /// Bound, if it was not, to a term with only new and distinct variables.
  BecomesSkeleton = 's',
  /// Bound to anything; may share with the other arguments of these two kinds.
  BecomesBound = 'n',
  MayChange = '?',
  /// Unified with a copy of the first argument.
  BecomesCopy = 'c'
};

enum class BuiltinType : char {
  Any = '.',
  Atom = 'a',
  Integer = 'i',
  Float = 'f',
  Number = 'n',
  String = 's',
  Atomic = 'c',
  List = 'l'
};

/// The constants of a type that has nothing else, as a bit for each SymbolKind.
unsigned constantKinds(BuiltinType Type);

struct BuiltinInfo {
  StringRef Name;
  /// One Effect for each argument.
  StringRef Effects;
  /// One BuiltinType for each argument, or empty if all are Any.
  StringRef Types;
  /// Pairs of digits. "12" says that, now and after any later binding, the
  /// second argument is ground if the first is.
  StringRef Implications;
  /// When there is at most one answer: "3|12" if argument 3, or 1 and 2, are
  /// ground; "" always; "*" never.
  StringRef SingleWhen;

  Effect effect(unsigned Index) const { return Effect(Effects[Index]); }
  BuiltinType type(unsigned Index) const {
    return Types.empty() ? BuiltinType::Any : BuiltinType(Types[Index]);
  }
};

const BuiltinInfo *findBuiltin(StringRef Name, unsigned Arity);
/// Whether it only fails, throws or halts.
bool neverSucceeds(StringRef Name, unsigned Arity);

/// A test of how its two arguments compare.
struct Comparison {
  enum Outcome : unsigned { Less = 1, Equal = 2, Greater = 4 };
  /// Otherwise by the standard order of terms.
  bool Arithmetic;
  /// The outcomes on which it succeeds.
  unsigned Accepts;

  template <class Number> static Outcome of(Number A, Number B) {
    return A < B ? Less : A == B ? Equal : Greater;
  }
};
/// On ground terms, \= is one too.
std::optional<Comparison> findComparison(StringRef Name);

/// For a predicate of which we know only that it calls some arguments: one
/// character for each, a digit if it is called with that many more arguments.
/// Empty for other predicates.
StringRef findMetaArguments(StringRef Name, unsigned Arity);

/// Definitions of the common list predicates.
StringRef librarySource();
/// Whether the library predicate's first argument is a closure.
bool takesClosure(StringRef Name);

} // namespace fixopt::horn

#endif
