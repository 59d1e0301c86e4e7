// The predicates that stand in no file: entries, callers and library instances.
#include "Builtins.h"
#include "Linker.h"

#include "llvm/ADT/StringSwitch.h"

namespace fixopt::horn {

unsigned Linker::addHidden(StringRef Name, unsigned Arity) {
  unsigned Index = Prog.Predicates.size();
  Prog.Predicates.push_back(
      {Terms.symbol(("$" + Name + "#" + Twine(Index)).str(), Arity)});
  return Index;
}

Clause Linker::callWithModes(unsigned Entry, unsigned Index, StringRef Modes) {
  Goal Body;
  SmallVector<Term> Anything;
  for (auto [Position, Mode] : llvm::enumerate(Modes)) {
    Term Argument = Terms.variable(Position);
    if (Mode != '-')
      Anything.push_back(Argument);
    if (Mode == '+')
      Body.Parts.push_back({Goal::Builtin,
                            Terms.make("ground", Argument),
                            {},
                            0,
                            findBuiltin("ground", 1)});
  }
  Body.Parts.insert(Body.Parts.begin(),
                    {Goal::Unknown, Terms.make("any", Anything)});
  Body.Parts.push_back(
      {Goal::Call, Terms.mostGeneral(Prog.Predicates[Index].Name), {}, Index});
  return {Terms.make(Prog.Predicates[Entry].Name),
          std::move(Body),
          {},
          unsigned(Modes.size())};
}

unsigned Linker::addCaller(ArrayRef<unsigned> Callees) {
  unsigned Caller = addHidden("caller", 0);
  for (unsigned Callee : Callees)
    Prog.Predicates[Caller].Clauses.push_back(
        callWithModes(Caller, Callee, std::string(Prog.arity(Callee), '?')));
  return Caller;
}

unsigned Linker::callerOfAll() {
  if (!CallerOfAll) {
    std::vector<unsigned> All;
    for (auto [Index, Pred] : llvm::enumerate(Prog.Predicates))
      if (Pred.IsUsers)
        All.push_back(Index);
    CallerOfAll = addCaller(All);
  }
  return *CallerOfAll;
}

unsigned Linker::callerOfName(StringRef Name) {
  auto [Entry, IsNew] = Callers.try_emplace(Name);
  if (IsNew)
    Entry->second = addCaller(UsersByName[Name]);
  return Entry->second;
}

unsigned Linker::addDefaultEntry() {
  std::vector<unsigned> Roots;
  for (Symbol Name : Exports)
    if (std::optional<unsigned> Index = Prog.find(Name))
      Roots.push_back(*Index);
  BitVector Run = Prog.reachableFrom(Directives);
  if (Roots.empty() && llvm::none_of(Run.set_bits(), [&](unsigned Index) {
        return Prog.Predicates[Index].IsUsers && !Prog.Predicates[Index].IsOpen;
      }))
    Roots.push_back(callerOfAll());
  Roots.push_back(Directives);
  return addCaller(Roots);
}

Expected<Sentence> Linker::readOption(StringRef Origin, StringRef Text) {
  Expected<TextFile> File = TextFile::decode(Origin, Text);
  if (!File)
    return File.takeError();
  return readTerm(Prog.Files.emplace_back(std::move(*File)), Terms,
                  Prog.Grammar);
}

/// Names the predicates that differ from \p Name only in arity.
static Error undefined(const Program &Prog, const Sentence &Where, Symbol Name,
                       ArrayRef<unsigned> Namesakes) {
  std::string Message = Prog.indicator(Name) + " is not defined";
  for (auto [Position, Index] : llvm::enumerate(Namesakes))
    Message += (Position ? " and " : "; there is ") +
               Prog.indicator(Prog.Predicates[Index].Name);
  return Where.File->error(Where.Offset, Message);
}

Expected<unsigned> Linker::addGoal(StringRef Origin, StringRef Text) {
  Expected<Sentence> Read = readOption(Origin, Text);
  if (!Read)
    return Read.takeError();
  Term Body = Read->Root;
  if (Terms.is(Body, "?-", 1))
    Body = Terms.argument(Body, 0);
  SmallVector<Term> Named;
  for (auto [Index, Name] : llvm::enumerate(Read->VariableNames))
    if (Name != "_")
      Named.push_back(Terms.variable(Index));
  unsigned Entry = addHidden("goal", Named.size());
  addEntryClause(Entry, Named, Body, *Read);
  if (Error Failure = resolve())
    return Failure;
  // In a clause this would be a warning; here it is surely a slip.
  const Goal &Whole = Prog.Predicates[Entry].Clauses[0].Body;
  if (Whole.Kind != Goal::Call && Terms.isCallable(Body) &&
      WarnedOf.contains(Terms.symbolOf(Body)) &&
      !Prog.find(Terms.symbolOf(Body)))
    return undefined(Prog, *Read, Terms.symbolOf(Body),
                     UsersByName.lookup(Terms.name(Body)));
  return Entry;
}

Expected<unsigned> Linker::addModes(StringRef Origin, StringRef Text) {
  Expected<Sentence> Read = readOption(Origin, Text);
  if (!Read)
    return Read.takeError();
  unsigned Entry = addHidden("modes", 0);
  for (Term Pattern : Terms.operands(Read->Root, ",")) {
    if (!Terms.isCallable(Pattern))
      return Read->File->error(0, "expected a pattern such as app(+,?,-)");
    std::optional<Symbol> Indicated = symbolOfIndicator(Pattern);
    Symbol Name = Indicated.value_or(Terms.symbolOf(Pattern));
    std::optional<unsigned> Index = Prog.find(Name);
    if (!Index)
      return undefined(Prog, *Read, Name,
                       UsersByName.lookup(Terms.info(Name).Name));
    std::string Modes(Prog.arity(*Index), '?');
    for (size_t I = 0; !Indicated && I != Modes.size(); ++I) {
      Term Mode = Terms.argument(Pattern, I);
      Modes[I] =
          llvm::StringSwitch<char>(Terms.arity(Mode) ? "" : Terms.name(Mode))
              .Cases({"+", "++"}, '+')
              .Cases({"-", "--"}, '-')
              .Cases({"?", "@"}, '?')
              .Default(0);
      if (!Modes[I])
        return Read->File->error(
            0, "a mode is + (ground), - (unbound) or ? (anything), not " +
                   Prog.format(Mode, Read->VariableNames));
    }
    Prog.Predicates[Entry].Clauses.push_back(
        callWithModes(Entry, *Index, Modes));
  }
  return Entry;
}

unsigned Linker::instantiate(Symbol Name, Term Closure, const Clause &User) {
  DenseMap<unsigned, unsigned> Renumbered;
  if (Closure != NoTerm)
    Closure = Terms.substitute(Closure, [&](unsigned V) {
      return Terms.variable(
          Renumbered.try_emplace(V, Renumbered.size()).first->second);
    });
  if (auto Known = Instances.find({Name, Closure}); Known != Instances.end())
    return Known->second;

  unsigned Index = addHidden(Terms.info(Name).Name, Terms.info(Name).Arity);
  Instances[{Name, Closure}] = Index;
  for (Unresolved Copy : Library.at(Name)) {
    Clause &C = Copy.Partial;
    if (Closure != NoTerm) {
      // The closure's parameter is the clause's first variable.
      auto Specialise = [&](unsigned V) {
        return V ? Terms.variable(V + Renumbered.size()) : Closure;
      };
      C.Head = Terms.substitute(C.Head, Specialise);
      if (Copy.Body != NoTerm)
        Copy.Body = Terms.substitute(Copy.Body, Specialise);
      C.VariableCount += Renumbered.size();
    }
    C.Head = Terms.make(Prog.Predicates[Index].Name, Terms.arguments(C.Head));
    C.VariableNames.clear();
    C.File = User.File;
    C.Offset = User.Offset;
    Copy.Owner = Index;
    Copy.InLibrary = true;
    Waiting.push_back(std::move(Copy));
  }
  return Index;
}

} // namespace fixopt::horn
