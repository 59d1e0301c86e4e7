#include "Script.h"
#include "Terms.h"

#include "fixopt/Support/Tool.h"

using namespace llvm;

namespace fixopt::smtlib {
namespace {

class Script {
public:
  Script(const Source &Input, const ScriptOptions &Options, raw_ostream &Out,
         raw_ostream &Notes)
      : Input(Input), Options(Options), Out(Out), Notes(Notes),
        Reader(Input, Terms) {}

  Error run(ArrayRef<Expression> Commands);

private:
  using Arguments = ArrayRef<Expression>;
  /// Whether a command prints something, and if not, whether the last answer
  /// of check-sat outlives it.
  enum class Effect { Answers, Quiet, Changes };
  struct Handler {
    StringLiteral Name;
    size_t Least, Most;
    Effect Does;
    Error (Script::*Run)(Arguments);
  };
  static const Handler Handlers[];

  struct Assertion {
    Formula Holds;
    /// As written; empty if it has none.
    StringRef Name;
  };
  /// What pop returns to, after this many pushes in a row.
  struct Level {
    size_t Assertions;
    TermReader::Mark Names;
    uint64_t Count;
  };

  Error ignore(Arguments) { return Error::success(); }
  Error unsupported(Arguments);
  Error setOption(Arguments Given);
  Error getInfo(Arguments Given);
  Error echo(Arguments Given);
  Error declareConst(Arguments Given);
  Error declareFun(Arguments Given);
  Error defineConst(Arguments Given);
  Error defineFun(Arguments Given);
  Error defineSort(Arguments Given);
  Error addAssertion(Arguments Given);
  Error push(Arguments Given);
  Error pop(Arguments Given);
  Error reset(Arguments);
  Error checkSat(Arguments Given);
  Error checkSatAssuming(Arguments Given);
  Error getModel(Arguments);
  Error getValue(Arguments Given);
  Error getUnsatCore(Arguments);

  Expected<uint64_t> readLevels(Arguments Given) const;
  Satisfiability solve(ArrayRef<Assertion> All, uint64_t &Steps,
                       std::vector<Integer> *Solution);
  bool requireAnswer(Satisfiability Wanted);
  void printValue(raw_ostream &OS, Sort Type, const Integer &Number) const;

  const Source &Input;
  const ScriptOptions &Options;
  raw_ostream &Out, &Notes;
  Encoder Terms;
  TermReader Reader;
  const Expression *Current = nullptr;
  std::vector<Assertion> Assertions;
  std::vector<Level> Levels;
  bool PrintSuccess = false, GlobalDeclarations = false;
  /// The last question, while nothing has changed since.
  std::vector<Assertion> Asked;
  std::optional<Satisfiability> Answer;
  std::vector<Integer> Model;
};

const Script::Handler Script::Handlers[] = {
    {"assert", 1, 1, Effect::Changes, &Script::addAssertion},
    {"check-sat", 0, 0, Effect::Answers, &Script::checkSat},
    {"check-sat-assuming", 1, 1, Effect::Answers, &Script::checkSatAssuming},
    {"declare-const", 2, 2, Effect::Quiet, &Script::declareConst},
    {"declare-fun", 3, 3, Effect::Quiet, &Script::declareFun},
    {"define-const", 3, 3, Effect::Quiet, &Script::defineConst},
    {"define-fun", 4, 4, Effect::Quiet, &Script::defineFun},
    {"define-sort", 3, 3, Effect::Quiet, &Script::defineSort},
    {"echo", 1, 1, Effect::Answers, &Script::echo},
    {"exit", 0, 0, Effect::Quiet, &Script::ignore},
    {"get-assertions", 0, 0, Effect::Answers, &Script::unsupported},
    {"get-assignment", 0, 0, Effect::Answers, &Script::unsupported},
    {"get-info", 1, 1, Effect::Answers, &Script::getInfo},
    {"get-model", 0, 0, Effect::Answers, &Script::getModel},
    {"get-option", 1, 1, Effect::Answers, &Script::unsupported},
    {"get-proof", 0, 0, Effect::Answers, &Script::unsupported},
    {"get-unsat-assumptions", 0, 0, Effect::Answers, &Script::unsupported},
    {"get-unsat-core", 0, 0, Effect::Answers, &Script::getUnsatCore},
    {"get-value", 1, 1, Effect::Answers, &Script::getValue},
    {"pop", 0, 1, Effect::Changes, &Script::pop},
    {"push", 0, 1, Effect::Quiet, &Script::push},
    {"reset", 0, 0, Effect::Changes, &Script::reset},
    {"reset-assertions", 0, 0, Effect::Changes, &Script::reset},
    {"set-info", 1, 2, Effect::Quiet, &Script::ignore},
    {"set-logic", 1, 1, Effect::Quiet, &Script::ignore},
    {"set-option", 1, 2, Effect::Quiet, &Script::setOption}};

} // namespace

static StringRef answerName(Satisfiability Answer) {
  return Answer == Satisfiability::Sat     ? "sat"
         : Answer == Satisfiability::Unsat ? "unsat"
                                           : "unknown";
}

Error Script::run(ArrayRef<Expression> Commands) {
  for (const Expression &Command : Commands) {
    if (Command.head().empty())
      return Input.error(Command, "expected a command such as (check-sat)");
    const Handler *Found = find_if(
        Handlers, [&](const Handler &H) { return H.Name == Command.head(); });
    if (Found == std::end(Handlers))
      return Input.error(Command, "the command '" + Command.head() +
                                      "' is not supported");
    if (Error Failure = Input.checkArity(Command, Found->Least, Found->Most))
      return Failure;
    Current = &Command;
    if (Error Failure = (this->*Found->Run)(Command.Items.drop_front()))
      return Failure;
    if (Found->Does == Effect::Changes)
      Answer.reset();
    if (Found->Does != Effect::Answers && PrintSuccess)
      Out << "success\n";
    Out.flush();
    if (Found->Name == "exit")
      break;
  }
  return Error::success();
}

Error Script::unsupported(Arguments) {
  Out << "unsupported\n";
  return Error::success();
}

Error Script::setOption(Arguments Given) {
  if (Given[0].Text == ":print-success")
    PrintSuccess = Given.back().Text == "true";
  if (Given[0].Text == ":global-declarations")
    GlobalDeclarations = Given.back().Text == "true";
  return Error::success();
}

Error Script::getInfo(Arguments Given) {
  StringRef Key = Given[0].Text;
  if (Key == ":name")
    Out << "(:name \"fixopt-presburger\")\n";
  else if (Key == ":version")
    Out << "(:version \"" << version() << "\")\n";
  else if (Key == ":error-behavior")
    Out << "(:error-behavior immediate-exit)\n";
  else if (Key != ":reason-unknown")
    return unsupported(Given);
  else if (requireAnswer(Satisfiability::Unknown))
    Out << "(:reason-unknown resourceout)\n";
  return Error::success();
}

Error Script::echo(Arguments Given) {
  if (Given[0].Kind != Expression::String)
    return Input.error(Given[0], "expected a string");
  Out << Given[0].Text << '\n';
  return Error::success();
}

Error Script::declareConst(Arguments Given) {
  return Reader.declare(Given[0], Given[1]);
}

Error Script::declareFun(Arguments Given) {
  if (Given[1].Kind != Expression::List || !Given[1].Items.empty())
    return Input.error(Given[1], "expected (): linear integer arithmetic has "
                                 "no declared functions with arguments");
  return Reader.declare(Given[0], Given[2]);
}

Error Script::defineConst(Arguments Given) {
  return Reader.define(Given[0], nullptr, Given[1], Given[2]);
}

Error Script::defineFun(Arguments Given) {
  return Reader.define(Given[0], &Given[1], Given[2], Given[3]);
}

Error Script::defineSort(Arguments Given) {
  if (Given[1].Kind != Expression::List || !Given[1].Items.empty())
    return Input.error(Given[1], "expected (): sorts cannot have parameters");
  return Reader.defineSort(Given[0], Given[2]);
}

Error Script::addAssertion(Arguments Given) {
  Expected<Value> Asserted = Reader.read(Given[0], Sort::Bool);
  if (!Asserted)
    return Asserted.takeError();
  StringRef Name;
  if (ArrayRef<Expression> Items = Given[0].Items; Given[0].head() == "!")
    for (size_t I = 2; I + 1 < Items.size(); ++I)
      if (Items[I].Text == ":named")
        Name = Items[I + 1].Text;
  Assertions.push_back({Asserted->Truth, Name});
  return Error::success();
}

Expected<uint64_t> Script::readLevels(Arguments Given) const {
  uint32_t Count = 1;
  if (!Given.empty() && Given[0].Text.getAsInteger(10, Count))
    return Input.error(Given[0], "expected a number of levels");
  return Count;
}

Error Script::push(Arguments Given) {
  Expected<uint64_t> Count = readLevels(Given);
  if (Count && *Count)
    Levels.push_back({Assertions.size(), Reader.mark(), *Count});
  return Count.takeError();
}

Error Script::pop(Arguments Given) {
  Expected<uint64_t> Count = readLevels(Given);
  if (!Count)
    return Count.takeError();
  while (*Count) {
    if (Levels.empty())
      return Input.error(*Current, "this pops more levels than were pushed");
    Level &Top = Levels.back();
    Assertions.resize(Top.Assertions);
    if (!GlobalDeclarations)
      Reader.forgetSince(Top.Names);
    uint64_t Popped = std::min(*Count, Top.Count);
    *Count -= Popped;
    if (!(Top.Count -= Popped))
      Levels.pop_back();
  }
  return Error::success();
}

Error Script::reset(Arguments) {
  Assertions.clear();
  Levels.clear();
  if (Current->head() == "reset")
    PrintSuccess = GlobalDeclarations = false;
  if (!GlobalDeclarations)
    Reader.forgetSince({});
  return Error::success();
}

Satisfiability Script::solve(ArrayRef<Assertion> All, uint64_t &Steps,
                             std::vector<Integer> *Solution) {
  auto Parts = to_vector(map_range(All, [](auto &A) { return A.Holds; }));
  Formula Whole = Terms.withDefinitions(Terms.Pool.allOf(Parts));
  return decide(Terms.Pool, Whole, Options.Using, Steps, Solution);
}

Error Script::checkSat(Arguments Given) {
  Asked = Assertions;
  for (const Expression &Term : Given) {
    Expected<Value> Assumed = Reader.read(Term, Sort::Bool);
    if (!Assumed)
      return Assumed.takeError();
    Asked.push_back({Assumed->Truth, Term.Text});
  }
  uint64_t Steps = Options.Steps;
  Answer = solve(Asked, Steps, &Model);
  Out << answerName(*Answer) << '\n';
  Out.flush();
  if (Answer == Satisfiability::Unknown)
    Notes << Input.place(*Current) << ": note: "
          << (Steps ? "the problem outgrew a limit on size or depth"
                    : "the work budget ran out; --steps raises it")
          << '\n';
  if (Options.PrintSteps)
    Notes << "steps: " << Options.Steps - Steps << '\n';
  return Error::success();
}

Error Script::checkSatAssuming(Arguments Given) {
  if (Given[0].Kind != Expression::List)
    return Input.error(Given[0], "expected a list of assumptions");
  return checkSat(Given[0].Items);
}

/// A script cannot know the answer when it asks for a model, so it goes on.
bool Script::requireAnswer(Satisfiability Wanted) {
  if (Answer != Wanted)
    Out << "(error \"" << Current->head() << " needs a check-sat that answered "
        << answerName(Wanted) << "\")\n";
  return Answer == Wanted;
}

void Script::printValue(raw_ostream &OS, Sort Type,
                        const Integer &Number) const {
  if (Type == Sort::Bool)
    OS << (Number > 0 ? "true" : "false");
  else if (Number < 0)
    OS << "(- " << -Number << ')';
  else
    OS << Number;
}

Error Script::getModel(Arguments) {
  if (!requireAnswer(Satisfiability::Sat))
    return Error::success();
  Model.resize(Terms.Pool.variableCount());
  Out << "(\n";
  for (const Symbol &Own : make_second_range(Reader.symbols())) {
    if (!Own.Variable)
      continue;
    Sort Type = Own.Meaning.Type;
    Out << "  (define-fun " << Own.Spelling << " () " << sortName(Type) << ' ';
    printValue(Out, Type, Model[*Own.Variable]);
    Out << ")\n";
  }
  Out << ")\n";
  return Error::success();
}

Error Script::getValue(Arguments Given) {
  if (Given[0].Items.empty())
    return Input.error(Given[0], "expected a list of terms");
  if (!requireAnswer(Satisfiability::Sat))
    return Error::success();
  std::string Text;
  raw_string_ostream OS(Text);
  for (const Expression &Term : Given[0].Items) {
    Expected<Value> Meaning = Reader.read(Term);
    if (!Meaning)
      return Meaning.takeError();
    unsigned Result = Terms.Pool.addVariable();
    uint64_t Steps = Options.Steps;
    std::vector<Integer> Found;
    if (decide(Terms.Pool, Terms.evaluation(*Meaning, Result, Model),
               presburger::Engine::Automatic, Steps,
               &Found) != Satisfiability::Sat)
      return Input.error(Term, "cannot evaluate this within the work budget; "
                               "--steps raises it");
    OS << (Text.empty() ? "((" : "\n (");
    Term.print(OS);
    printValue(OS << ' ', Meaning->Type, Found[Result]);
    OS << ')';
  }
  Out << Text << ")\n";
  return Error::success();
}

Error Script::getUnsatCore(Arguments) {
  if (!requireAnswer(Satisfiability::Unsat))
    return Error::success();
  std::vector<Assertion> Core = Asked;
  uint64_t Steps = Options.Steps;
  for (size_t I = Core.size(); I-- && Steps;) {
    if (Core[I].Name.empty())
      continue;
    Assertion Dropped = std::exchange(Core[I], {Formula::constant(true), ""});
    if (solve(Core, Steps, nullptr) != Satisfiability::Unsat)
      Core[I] = Dropped;
  }
  erase_if(Core, [](const Assertion &A) { return A.Name.empty(); });
  Out << '(';
  interleave(Core, Out, [&](const Assertion &A) { Out << A.Name; }, " ");
  Out << ")\n";
  return Error::success();
}

Error runScript(const TextFile &File, const ScriptOptions &Options,
                raw_ostream &Out, raw_ostream &Notes) {
  Source Input(File);
  Expected<std::vector<Expression>> Commands = Input.parse();
  if (!Commands)
    return Commands.takeError();
  if (Error Failure = Script(Input, Options, Out, Notes).run(*Commands))
    return Failure;
  if (none_of(*Commands, [](const Expression &Command) {
        return Command.head().starts_with("check-sat");
      }))
    Notes << File.name() << ": warning: the script has no (check-sat)\n";
  return Error::success();
}

} // namespace fixopt::smtlib
