#include "Linker.h"
#include "Builtins.h"

#include "llvm/ADT/StringSwitch.h"

namespace fixopt::horn {

static constexpr int64_t MaxDeclaredArity = 1024;

Linker::Linker(Program &Prog) : Prog(Prog), Terms(Prog.Terms), Modules{"user"} {
  Directives = addHidden("directives", 0);
  const TextFile &Source = Prog.Files.emplace_back(
      llvm::cantFail(TextFile::decode("<library>", librarySource())));
  llvm::cantFail(readSentences(Source, Terms, Prog.Grammar, [&](Sentence &S) {
    Unresolved Next = llvm::cantFail(splitClause(S));
    Library[Terms.symbolOf(Next.Partial.Head)].push_back(std::move(Next));
    return Error::success();
  }));
}

Error Linker::read(const TextFile &File) {
  OpenConditionals = 0;
  return readSentences(File, Terms, Prog.Grammar,
                       [&](Sentence &Next) { return addSentence(Next); });
}

static bool isControl(const SymbolInfo &Info) {
  if (Info.Arity == 2)
    return llvm::is_contained({",", ";", "|", "->", "*->", "=", "[|]"},
                              Info.Name);
  return Info.Arity == 1 ? Info.Name == "\\+" || Info.Name == "call"
                         : !Info.Arity && Info.Name == "!";
}

Error Linker::addSentence(Sentence &Next) {
  if (Terms.is(Next.Root, ":-", 1) || Terms.is(Next.Root, "?-", 1))
    return obey(Terms.argument(Next.Root, 0), Next);
  Expected<Unresolved> Parts = splitClause(Next);
  if (!Parts)
    return Parts.takeError();
  Symbol Name = Terms.symbolOf(Parts->Partial.Head);
  if (!Prog.find(Name)) {
    SymbolInfo Info = Terms.info(Name);
    if (isControl(Info))
      return Next.File->error(Next.Offset, "cannot define the control "
                                           "construct " +
                                               Prog.indicator(Name));
    if (findBuiltin(Info.Name, Info.Arity))
      Prog.warn(*Next.File, Next.Offset,
                "this definition is analysed in place of the built-in " +
                    Prog.indicator(Name));
    if (Info.Name.ends_with("term_expansion") ||
        Info.Name.ends_with("goal_expansion"))
      Prog.warn(*Next.File, Next.Offset,
                "expansions are not run; clauses are analysed as written");
  }
  Parts->Owner = declare(Name);
  if (Parts->Body != NoTerm)
    HaveRules.insert(Parts->Owner);
  // A table of facts has nothing to resolve, and is stored at once.
  if (HaveRules.contains(Parts->Owner))
    Waiting.push_back(std::move(*Parts));
  else
    Prog.Predicates[Parts->Owner].Clauses.push_back(std::move(Parts->Partial));
  return Error::success();
}

/// Replaces each Dict.key by a new variable, and adds the goal that binds it.
static Term extractAccesses(TermStore &Terms, Term T, unsigned &VariableCount,
                            SmallVectorImpl<Term> &Goals) {
  if (!Terms.arity(T))
    return T;
  SmallVector<Term, 4> Arguments(Terms.arguments(T));
  for (Term &Argument : Arguments)
    Argument = extractAccesses(Terms, Argument, VariableCount, Goals);
  if (!Terms.is(T, DictAccess, 2))
    return Terms.make(Terms.symbolOf(T), Arguments);
  Arguments.push_back(Terms.variable(VariableCount++));
  Goals.push_back(Terms.make(".", Arguments));
  return Arguments.back();
}

Expected<Linker::Unresolved> Linker::splitClause(Sentence &Next) {
  unsigned Count = Next.VariableNames.size();
  Term Whole = Next.Root;
  while (Terms.is(Whole, ":", 2) && Terms.is(Terms.argument(Whole, 1), ":-", 2))
    Whole = Terms.argument(Whole, 1);
  bool IsGrammar = Terms.is(Whole, "-->", 2),
       IsCommitted = Terms.is(Whole, "=>", 2);
  Term Head = Whole, Body = NoTerm, Beside = NoTerm;
  if (IsGrammar || IsCommitted || Terms.is(Whole, ":-", 2)) {
    Head = Terms.argument(Whole, 0);
    Body = Terms.argument(Whole, 1);
  }
  if (Whole != Next.Root && !Terms.is(Head, ":", 2))
    Head = Terms.make(":", {Terms.argument(Next.Root, 0), Head});
  if ((IsGrammar || IsCommitted) && Terms.is(Head, ",", 2)) {
    Beside = Terms.argument(Head, 1);
    Head = Terms.argument(Head, 0);
  }
  SmallVector<Term> Accesses;
  if (Next.HasDictAccess)
    for (Term *Part : {&Head, &Body, &Beside})
      if (*Part != NoTerm)
        *Part = extractAccesses(Terms, *Part, Count, Accesses);
  Head = flattenModule(Head);
  if (!Terms.isCallable(Head))
    return Next.File->error(Next.Offset,
                            "a clause's head must be an atom or a compound "
                            "term, not " +
                                Prog.format(Head, Next.VariableNames));

  auto Both = [&](Term A, Term B) { return Terms.make(",", {A, B}); };
  if (IsCommitted) {
    Body = Both(Terms.make("!"), Body);
    if (Beside != NoTerm)
      Body = Both(Beside, Body);
  } else if (IsGrammar) {
    Term Input = Terms.variable(Count++), Rest = Terms.variable(Count++);
    Term Left = Beside == NoTerm ? Rest : Terms.variable(Count++);
    Head = Terms.extend(Head, {Input, Rest});
    Body = translateGrammarBody(Terms, Body, Input, Left, Count);
    if (Beside != NoTerm && Body != NoTerm) {
      Term PushBack = translateGrammarBody(Terms, Beside, Rest, Left, Count);
      Body = PushBack == NoTerm ? NoTerm : Both(Body, PushBack);
    }
    if (Body == NoTerm)
      return Next.File->error(Next.Offset,
                              "a number cannot be part of a grammar rule");
  }
  // A value that is unknown from the start covers one that is fetched later.
  for (Term Access : Accesses)
    Body = Body == NoTerm ? Access : Both(Access, Body);
  return Unresolved{{Head, Goal(), std::move(Next.VariableNames), Count,
                     Next.File, Next.Offset, OpenConditionals != 0},
                    Body};
}

void Linker::addEntryClause(unsigned Entry, ArrayRef<Term> Arguments, Term Body,
                            Sentence Where) {
  Where.Root = Terms.make(
      ":-", {Terms.make(Prog.Predicates[Entry].Name, Arguments), Body});
  Waiting.push_back(llvm::cantFail(splitClause(Where)));
  Waiting.back().Owner = Entry;
}

Term Linker::flattenModule(Term Qualified) {
  StringRef Module = Modules.front();
  while (Terms.is(Qualified, ":", 2) &&
         Terms.isAtom(Terms.argument(Qualified, 0))) {
    Module = Terms.name(Terms.argument(Qualified, 0));
    Qualified = Terms.argument(Qualified, 1);
  }
  if (llvm::is_contained(Modules, Module) || !Terms.isCallable(Qualified))
    return Qualified;
  return Terms.make((Module + ":" + Terms.name(Qualified)).str(),
                    Terms.arguments(Qualified));
}

unsigned Linker::declare(Symbol Name) {
  auto [Entry, IsNew] = Prog.Numbers.try_emplace(Name, Prog.Predicates.size());
  if (IsNew) {
    Prog.Predicates.push_back({Name, {}, /*IsUsers=*/true});
    UsersByName[Terms.info(Name).Name].push_back(Entry->second);
  }
  return Entry->second;
}

void Linker::open(unsigned Index) {
  Predicate &Pred = Prog.Predicates[Index];
  if (std::exchange(Pred.IsOpen, true))
    return;
  // First, because added clauses may come before any cut.
  Term Head = Terms.mostGeneral(Pred.Name);
  Pred.Clauses.insert(Pred.Clauses.begin(),
                      {Head, {Goal::Unknown, Head}, {}, Prog.arity(Index)});
}

std::optional<Symbol> Linker::symbolOfIndicator(Term Indicator) {
  Term Module = NoTerm;
  if (Terms.is(Indicator, ":", 2)) {
    Module = Terms.argument(Indicator, 0);
    Indicator = Terms.argument(Indicator, 1);
  }
  bool IsGrammar = Terms.is(Indicator, "//", 2);
  if (!IsGrammar && !Terms.is(Indicator, "/", 2))
    return std::nullopt;
  Term Name = Terms.argument(Indicator, 0);
  Name =
      flattenModule(Module == NoTerm ? Name : Terms.make(":", {Module, Name}));
  std::optional<int64_t> Arity =
      Terms.integerValue(Terms.argument(Indicator, 1));
  if (!Terms.isAtom(Name) || !Arity || *Arity < 0 || *Arity > MaxDeclaredArity)
    return std::nullopt;
  return Terms.symbol(Terms.name(Name), *Arity + 2 * IsGrammar);
}

void Linker::declarePredicates(Term Specification, bool Open) {
  if (Terms.is(Specification, ",", 2) ||
      Terms.is(Specification, TermStore::Cons, 2)) {
    for (Term Part : Terms.arguments(Specification))
      declarePredicates(Part, Open);
  } else if (Terms.is(Specification, "as", 2)) {
    declarePredicates(Terms.argument(Specification, 0), Open);
  } else if (std::optional<Symbol> Name = symbolOfIndicator(Specification)) {
    unsigned Index = declare(*Name);
    if (Open)
      open(Index);
  } else if (Terms.isCallable(Specification) && Terms.arity(Specification) &&
             !Terms.is(Specification, "/", 2) &&
             !Terms.is(Specification, ":", 2)) {
    // A table with modes combines answers into new ones.
    open(declare(Terms.symbolOf(Specification)));
  }
}

Error Linker::declareOperator(Term Declaration, const Sentence &Where) {
  ArrayRef<Term> Parts = Terms.arguments(Declaration);
  std::optional<int64_t> Priority = Terms.integerValue(Parts[0]);
  if (!Priority || *Priority < 0 || *Priority > 1200)
    return Where.File->error(Where.Offset,
                             "an operator's priority must be from 0 to 1200");
  for (Term Name : Terms.elements(Parts[2]).value_or(SmallVector{Parts[2]})) {
    if (Terms.is(Name, ":", 2))
      Name = Terms.argument(Name, 1);
    if (!Terms.isAtom(Name) || Terms.name(Name) == ",")
      return Where.File->error(Where.Offset,
                               Prog.format(Name, Where.VariableNames) +
                                   " cannot be declared an operator");
    if (!Prog.Grammar.define(*Priority, Terms.name(Parts[1]), Terms.name(Name)))
      return Where.File->error(
          Where.Offset,
          "an operator's type must be xfx, xfy, yfx, fx, fy, xf or yf");
  }
  return Error::success();
}

Error Linker::declareModule(Term Declaration, const Sentence &Where) {
  Modules.push_back(Terms.name(Terms.argument(Declaration, 0)));
  for (Term Export : Terms.elements(Terms.argument(Declaration, 1))
                         .value_or(SmallVector<Term>())) {
    if (std::optional<Symbol> Name = symbolOfIndicator(Export))
      Exports.push_back(*Name);
    else if (Terms.is(Export, "op", 3))
      if (Error Failure = declareOperator(Export, Where))
        return Failure;
  }
  return Error::success();
}

/// Other files are not read, but some libraries' users need their operators.
static void importOperators(Syntax &Grammar, StringRef Library) {
  if (Library.contains("clpfd") || Library.contains("clpz")) {
    Grammar.defineAll(760, "yfx", "#<==>");
    Grammar.defineAll(750, "xfy", "#==>");
    Grammar.defineAll(750, "yfx", "#<==");
    Grammar.defineAll(740, "yfx", "#\\/");
    Grammar.defineAll(730, "yfx", "#\\");
    Grammar.defineAll(720, "yfx", "#/\\");
    Grammar.defineAll(710, "fy", "#\\");
    Grammar.defineAll(700, "xfx", "#> #< #>= #=< #= #\\= in ins in_set");
    Grammar.defineAll(450, "xfx", "..");
    Grammar.defineAll(150, "fx", "#");
  } else if (Library == "library(record)") {
    Grammar.defineAll(1150, "fx", "record");
  } else if (Library == "library(persistency)") {
    Grammar.defineAll(1150, "fx", "persistent");
  }
}

Error Linker::obey(Term Directive, const Sentence &Where) {
  StringRef Name = Terms.name(Directive);
  ArrayRef<Term> Parts = Terms.arguments(Directive);
  auto IsAnyOf = [&](std::initializer_list<StringRef> Names) {
    return !Parts.empty() && llvm::is_contained(Names, Name);
  };
  if (Terms.is(Directive, "op", 3))
    return declareOperator(Directive, Where);
  if (Terms.is(Directive, "module", 2))
    return declareModule(Directive, Where);
  if (IsAnyOf(
          {"dynamic", "multifile", "thread_local", "table", "discontiguous"})) {
    declarePredicates(Parts[0], Name != "table" && Name != "discontiguous");
  } else if (IsAnyOf({"use_module", "ensure_loaded", "reexport", "autoload",
                      "include", "consult", TermStore::Cons})) {
    std::string Source = Prog.format(Parts[0]);
    importOperators(Prog.Grammar, Source);
    if (!Terms.is(Parts[0], "library", 1))
      Prog.warn(*Where.File, Where.Offset,
                Source + " is read only if it is named on the command line");
  } else if (Terms.is(Directive, "set_prolog_flag", 2)) {
    if (Terms.is(Parts[0], "double_quotes", 0))
      Prog.Grammar.DoubleQuotes =
          llvm::StringSwitch<Syntax::TextAs>(Terms.name(Parts[1]))
              .Case("codes", Syntax::TextAs::Codes)
              .Case("chars", Syntax::TextAs::Chars)
              .Case("atom", Syntax::TextAs::Atom)
              .Default(Syntax::TextAs::String);
  } else if (Terms.is(Directive, "if", 1)) {
    ++OpenConditionals;
  } else if (Terms.is(Directive, "endif", 0)) {
    OpenConditionals -= OpenConditionals != 0;
  } else if (!Terms.is(Directive, "else", 0) &&
             !IsAnyOf({"elif", "meta_predicate", "module_transparent", "public",
                       "volatile", "mode", "det", "encoding", "style_check",
                       "license", "create_prolog_flag", "predicate_options",
                       "set_module", "type", "pred", "calls", "begin_tests",
                       "end_tests"})) {
    // A conjunction may hold declarations, which must take effect now.
    if (Terms.is(Directive, ",", 2))
      for (Term Part : Terms.operands(Directive, ","))
        if (Terms.is(Part, "op", 3) || Terms.is(Part, "dynamic", 1))
          if (Error Failure = obey(Part, Where))
            return Failure;
    addEntryClause(Directives, {},
                   IsAnyOf({"initialization"}) ? Parts[0] : Directive, Where);
  }
  return Error::success();
}

} // namespace fixopt::horn
