// Turns sentences into a Program: obeys directives, gathers clauses, and, once
// all predicates are known, resolves the goals of their bodies.
#ifndef FIXOPT_HORN_PROGRAM_LINKER_H
#define FIXOPT_HORN_PROGRAM_LINKER_H

#include "fixopt/Horn/Program.h"

namespace fixopt::horn {

/// The goal that parses the grammar body \p Body from \p Input to \p Rest, or
/// NoTerm if it is none. New variables are numbered from \p VariableCount on.
Term translateGrammarBody(TermStore &Terms, Term Body, Term Input, Term Rest,
                          unsigned &VariableCount);

class Linker {
public:
  explicit Linker(Program &Prog);

  Error read(const TextFile &File);
  /// Resolves the bodies of all clauses added so far.
  Error resolve();

  Expected<unsigned> addGoal(StringRef Origin, StringRef Text);
  Expected<unsigned> addModes(StringRef Origin, StringRef Text);
  unsigned addDefaultEntry();

private:
  friend class GoalResolver;

  struct Unresolved {
    Clause Partial;
    Term Body;
    unsigned Owner = 0;
    bool InLibrary = false;
  };

  // Linker.cpp
  Error addSentence(Sentence &Next);
  Expected<Unresolved> splitClause(Sentence &Next);
  void addEntryClause(unsigned Entry, ArrayRef<Term> Arguments, Term Body,
                      Sentence Where);
  Error obey(Term Directive, const Sentence &Where);
  Error declareOperator(Term Declaration, const Sentence &Where);
  void declarePredicates(Term Specification, bool Open);
  Error declareModule(Term Declaration, const Sentence &Where);
  /// For name/arity and name//arity.
  std::optional<Symbol> symbolOfIndicator(Term Indicator);
  /// Module:Goal is Goal in our modules, and has one long name in others.
  Term flattenModule(Term Qualified);
  unsigned declare(Symbol Name);
  void open(unsigned Index);

  // Entries.cpp
  unsigned addHidden(StringRef Name, unsigned Arity);
  /// An entry's clause that calls \p Index with one of +, - and ? for each
  /// argument.
  Clause callWithModes(unsigned Entry, unsigned Index, StringRef Modes);
  /// A predicate without arguments that calls each of \p Callees with anything.
  unsigned addCaller(ArrayRef<unsigned> Callees);
  unsigned callerOfAll();
  unsigned callerOfName(StringRef Name);
  Expected<Sentence> readOption(StringRef Origin, StringRef Text);
  /// The library's predicate, specialised to \p Closure unless that is NoTerm.
  unsigned instantiate(Symbol Name, Term Closure, const Clause &User);

  Program &Prog;
  TermStore &Terms;
  std::deque<Unresolved> Waiting;
  llvm::DenseSet<unsigned> HaveRules;
  DenseMap<Symbol, std::vector<Unresolved>> Library;
  DenseMap<std::pair<Symbol, Term>, unsigned> Instances;
  llvm::StringMap<SmallVector<unsigned, 1>> UsersByName;
  llvm::StringMap<unsigned> Callers;
  std::optional<unsigned> CallerOfAll;
  llvm::DenseSet<Symbol> WarnedOf;

  SmallVector<StringRef> Modules;
  std::vector<Symbol> Exports;
  /// The entry that runs the goals among the directives.
  unsigned Directives;
  unsigned OpenConditionals = 0;
};

} // namespace fixopt::horn

#endif
