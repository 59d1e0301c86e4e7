// A Prolog program, with every goal resolved to one of a few kinds.
//
// Grammar rules are translated, and meta-calls of known goals are opened. What
// cannot be known is spelled out as goals, so that no analysis has to know the
// cause: a dynamic predicate has one more clause that succeeds with anything,
// and a call of a variable leads to a predicate that calls all the others.
#ifndef FIXOPT_HORN_PROGRAM_H
#define FIXOPT_HORN_PROGRAM_H

#include "fixopt/Horn/Syntax.h"

#include <deque>

namespace fixopt::horn {

struct BuiltinInfo;

struct Goal {
  enum GoalKind {
    /// With no parts, And is true and Or is false.
    And,
    Or,
    /// Condition, then, else. The soft one keeps the condition's alternatives.
    IfThenElse,
    SoftIfThenElse,
    Not,
    /// Its part may be run; that neither binds anything nor fails.
    Probe,
    /// Its part is run, and a cut there goes no further.
    Scope,
    Cut,
    Unify,
    Call,
    Builtin,
    /// Binds the arguments of Literal to anything, any number of times.
    Unknown,
    /// findall/3. Literal holds the template and the list.
    Collect
  };

  GoalKind Kind = And;
  Term Literal = NoTerm;
  std::vector<Goal> Parts;
  unsigned Callee = 0;
  const BuiltinInfo *Info = nullptr;

  /// Visits this goal and all within, in written order.
  void forEach(function_ref<void(const Goal &)> Visit) const;
};

struct Clause {
  Term Head;
  Goal Body;
  /// Variables that translation has added have no name.
  std::vector<StringRef> VariableNames;
  unsigned VariableCount = 0;
  /// For a clause that is not the user's: a place that uses it, or null.
  const TextFile *File = nullptr;
  size_t Offset = 0;
  /// Whether it stands between if/1 and endif/0, and so may not be loaded.
  bool Conditional = false;

  bool isFact() const { return Body.Kind == Goal::And && Body.Parts.empty(); }
  unsigned line() const { return File->position(Offset).Line; }
  std::string place() const { return File->place(Offset); }
};

struct Predicate {
  Symbol Name;
  std::deque<Clause> Clauses;
  /// False for library predicates and for those that translation has added.
  bool IsUsers = false;
  /// Whether clauses may be added to those that were read.
  bool IsOpen = false;
};

class Program {
public:
  /// Reads \p Files as one program.
  static Expected<std::unique_ptr<Program>> load(std::vector<TextFile> Files);
  ~Program();

  // An entry is a predicate whose clauses make the first calls. \p Origin names
  // \p Text in messages.

  /// An entry that runs a goal; its arguments are the goal's named variables.
  Expected<unsigned> addGoal(StringRef Origin, StringRef Text);
  /// An entry for patterns such as "app(+,?,-)".
  Expected<unsigned> addModes(StringRef Origin, StringRef Text);
  /// An entry for a module's exports and the goals among the directives, or for
  /// every predicate if there are neither.
  unsigned addDefaultEntry();

  std::optional<unsigned> find(Symbol Name) const;
  unsigned arity(unsigned Index) const {
    return Terms.info(Predicates[Index].Name).Arity;
  }
  /// As in "app/3".
  std::string indicator(Symbol Name) const;
  /// The same without quotes, as the key of a JSON object.
  std::string key(unsigned Index) const;
  std::string format(Term T, ArrayRef<StringRef> VariableNames = {}) const {
    return formatTerm(Terms, Grammar, T, VariableNames);
  }
  /// The predicates that \p Roots call, directly or not, and themselves.
  BitVector reachableFrom(ArrayRef<unsigned> Roots) const;
  void warn(const TextFile &File, size_t Offset, const Twine &Message);

  TermStore Terms;
  Syntax Grammar;
  std::deque<Predicate> Predicates;
  std::vector<std::string> Warnings;

private:
  friend class Linker;
  Program();

  std::deque<TextFile> Files;
  DenseMap<Symbol, unsigned> Numbers;
  std::unique_ptr<class Linker> Link;
};

} // namespace fixopt::horn

#endif
