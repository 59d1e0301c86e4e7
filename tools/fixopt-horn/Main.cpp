#include "fixopt/Horn/Datalog.h"
#include "fixopt/Horn/Modes.h"
#include "fixopt/Horn/Types.h"
#include "fixopt/Support/Tool.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/Support/BuryPointer.h"
#include "llvm/Support/thread.h"

#ifdef __GLIBC__
#include <malloc.h>
#endif

using namespace llvm;
using namespace fixopt;
using namespace fixopt::horn;

namespace {
enum class Format { Text, Json, Dot };
} // namespace

static cl::OptionCategory Category("fixopt-horn options");
static cl::list<std::string> Paths(cl::Positional, cl::OneOrMore,
                                   cl::desc("<Prolog files>"),
                                   cl::cat(Category));
static cl::list<std::string>
    Modes("modes", cl::value_desc("pattern"), cl::cat(Category),
          cl::desc("Analyse from calls such as 'app(+,?,-)': ground, anything, "
                   "unbound"));
static cl::opt<std::string> GoalText("goal", cl::value_desc("goal"),
                                     cl::desc("Analyse from this goal"),
                                     cl::cat(Category));
static cl::opt<bool> Types("types", cl::cat(Category),
                           cl::desc("Infer types instead of modes"));
static cl::opt<std::string>
    Check("check", cl::value_desc("file"), cl::cat(Category),
          cl::desc("Check the types that this file declares"));
static cl::opt<std::string>
    Query("query", cl::value_desc("goal"), cl::cat(Category),
          cl::desc("Decide whether this goal is derivable"));
static cl::list<std::string>
    Model("model", cl::ValueOptional, cl::CommaSeparated,
          cl::value_desc("name/arity"), cl::cat(Category),
          cl::desc("Print the facts that a function-free program derives"));
static cl::opt<Format> OutputFormat(
    "format", cl::desc("Output format"), cl::cat(Category),
    cl::values(clEnumValN(Format::Text, "text", "for people (the default)"),
               clEnumValN(Format::Json, "json", "for programs"),
               clEnumValN(Format::Dot, "dot", "the success formulas as BDDs")));

static cl::opt<unsigned> MaxNodes("max-nodes", cl::init(Limits().MaxNodes),
                                  cl::desc("Most BDD nodes"),
                                  cl::cat(Category));
static cl::opt<unsigned>
    MaxPatterns("max-patterns", cl::init(Limits().MaxPatterns),
                cl::desc("Most exact call patterns of a predicate"),
                cl::cat(Category));
static cl::opt<uint64_t> MaxSteps("max-steps", cl::init(Limits().MaxSteps),
                                  cl::desc("Most steps of an analysis"),
                                  cl::cat(Category));
static cl::opt<unsigned>
    MaxStates("max-states", cl::init(Limits().MaxStates),
              cl::desc("Most automaton states for a predicate's types"),
              cl::cat(Category));
static cl::opt<uint64_t> MaxFacts("max-facts", cl::init(Limits().MaxFacts),
                                  cl::desc("Most facts to derive"),
                                  cl::cat(Category));

static Limits limits() {
  return {MaxNodes, MaxPatterns, MaxSteps, MaxStates, MaxFacts};
}

static bool isGiven(const cl::Option &Option) {
  return Option.getNumOccurrences();
}

static Error checkOptions() {
  bool WantsTypes = Types || isGiven(Check);
  bool HasEntry = isGiven(Modes) || isGiven(GoalText);
  if ((WantsTypes || HasEntry) + isGiven(Query) + isGiven(Model) > 1)
    return createStringError("error: --query and --model go with no other "
                             "analysis, nor with each other");
  if (WantsTypes && isGiven(Modes))
    return createStringError("error: types start from --goal, not --modes");
  if (OutputFormat == Format::Dot &&
      (WantsTypes || isGiven(Query) || isGiven(Model)))
    return createStringError("error: only modes can be printed as DOT");
  return Error::success();
}

static void flushWarnings(Program &Prog) {
  for (const std::string &Warning : std::exchange(Prog.Warnings, {}))
    errs() << Warning << '\n';
}

static Error reportModes(Program &Prog, std::optional<unsigned> Goal) {
  std::vector<unsigned> Entries;
  if (Goal)
    Entries.push_back(*Goal);
  for (const std::string &Pattern : Modes)
    if (Error Failure =
            Prog.addModes("--modes", Pattern).moveInto(Entries.emplace_back()))
      return Failure;
  if (Entries.empty())
    Entries.push_back(Prog.addDefaultEntry());
  flushWarnings(Prog);
  Expected<ModeAnalysis> Result = analyseModes(Prog, Entries, limits());
  if (!Result)
    return Result.takeError();
  for (unsigned Index : Result->Generalised)
    if (Prog.Predicates[Index].IsUsers)
      errs() << "note: " << Prog.indicator(Prog.Predicates[Index].Name)
             << " has more than " << MaxPatterns
             << " call patterns, so the rest are generalised; raise "
                "--max-patterns\n";

  // Formulas take nodes too, so nothing is printed until all have been made.
  std::string Report;
  raw_string_ostream OS(Report);
  (OutputFormat == Format::Json  ? printModesAsJson
   : OutputFormat == Format::Dot ? printModesAsDot
                                 : printModes)(OS, Prog, *Result);
  if (Result->Bdds.isExhausted())
    return overBudget("the report", MaxNodes, "BDD nodes", "max-nodes");
  outs() << Report;
  return Error::success();
}

static Error reportCheck(Program &Prog, const TypeAnalysis &Inferred) {
  Expected<TextFile> File = TextFile::read(Check);
  if (!File)
    return File.takeError();
  Expected<TypeCheck> Result = checkTypes(Prog, Inferred, *File, limits());
  flushWarnings(Prog);
  if (!Result)
    return Result.takeError();
  Error Violations = Error::success();
  for (const std::string &Message : Result->Violations)
    Violations = joinErrors(std::move(Violations), createStringError(Message));
  if (!Violations && OutputFormat == Format::Text)
    outs() << (Types ? "% " : "") << Result->Declarations
           << (Result->Declarations == 1 ? " declaration holds\n"
                                         : " declarations hold\n");
  return Violations;
}

static Error reportTypes(Program &Prog, std::optional<unsigned> Goal) {
  flushWarnings(Prog);
  Expected<TypeAnalysis> Result = inferTypes(Prog, Goal, limits());
  if (!Result)
    return Result.takeError();
  for (const Clause *C : Result->DeadClauses)
    Prog.warn(*C->File, C->Offset,
              "this clause of " + Prog.indicator(Prog.Terms.symbolOf(C->Head)) +
                  " can never succeed" + (Goal ? " for this goal" : ""));
  flushWarnings(Prog);
  if (Result->HitStepLimit)
    errs() << "note: exact intersections would take too many steps, so some "
              "types are wider; raise --max-steps\n";
  if (Result->HitStateLimit)
    errs() << "note: a type needs more than " << MaxStates
           << " states, so its deep parts are 'any'; raise --max-states\n";
  if (Types || OutputFormat == Format::Json)
    (OutputFormat == Format::Json ? printTypesAsJson : printTypes)(outs(), Prog,
                                                                   *Result);
  return isGiven(Check) ? reportCheck(Prog, *Result) : Error::success();
}

static Error reportAnswer(Program &Prog) {
  Expected<unsigned> Entry = Prog.addGoal("--query", Query);
  if (!Entry)
    return Entry.takeError();
  flushWarnings(Prog);
  Expected<QueryAnswer> Answer = answerQuery(Prog, *Entry, limits());
  if (!Answer)
    return Answer.takeError();
  (OutputFormat == Format::Json ? printAnswerAsJson : printAnswer)(outs(), Prog,
                                                                   *Answer);
  return Error::success();
}

/// The predicates that --model names; without a name, those that have a rule.
static Expected<std::vector<unsigned>> findRelations(const Program &Prog) {
  SetVector<unsigned, std::vector<unsigned>> Found;
  for (StringRef Name : Model) {
    Name = Name.trim();
    bool IsDefined = Name.empty();
    for (auto [Index, Pred] : enumerate(Prog.Predicates)) {
      bool HasRule = any_of(
          Pred.Clauses, [](const Clause &C) { return C.File && !C.isFact(); });
      if (Pred.IsUsers &&
          (Name.empty() ? HasRule
                        : Name == Prog.key(Index) ||
                              Name == Prog.Terms.info(Pred.Name).Name)) {
        Found.insert(Index);
        IsDefined = true;
      }
    }
    if (!IsDefined)
      return createStringError("--model: error: " + Name + " is not defined");
  }
  return Found.takeVector();
}

static Error reportModel(Program &Prog) {
  Expected<std::vector<unsigned>> Relations = findRelations(Prog);
  if (!Relations)
    return Relations.takeError();
  Expected<RuleSet> Rules = compileRules(Prog, *Relations);
  if (!Rules)
    return Rules.takeError();
  Expected<std::vector<FactTable>> Facts =
      evaluateRules(Prog, *Rules, limits());
  if (!Facts)
    return Facts.takeError();
  (OutputFormat == Format::Json ? printFactsAsJson
                                : printFacts)(outs(), Prog, *Relations, *Facts);
  return Error::success();
}

static Error run() {
  if (Error Failure = checkOptions())
    return Failure;
  std::vector<TextFile> Files;
  for (const std::string &Path : Paths) {
    Expected<TextFile> File = TextFile::read(Path);
    if (!File)
      return File.takeError();
    Files.push_back(std::move(*File));
  }
  Expected<std::unique_ptr<Program>> Loaded = Program::load(std::move(Files));
  if (!Loaded)
    return Loaded.takeError();
  Program &Prog = **Loaded;
  BuryPointer(std::move(*Loaded));
  if (none_of(Prog.Predicates, [](const Predicate &P) { return P.IsUsers; }))
    errs() << "warning: the program defines no predicate\n";
  if (isGiven(Model))
    return reportModel(Prog);
  if (isGiven(Query))
    return reportAnswer(Prog);
  std::optional<unsigned> Goal;
  if (isGiven(GoalText))
    if (Error Failure = Prog.addGoal("--goal", GoalText).moveInto(Goal))
      return Failure;
  return Types || isGiven(Check) ? reportTypes(Prog, Goal)
                                 : reportModes(Prog, Goal);
}

int main(int Argc, char **Argv) {
  parseToolOptions(
      Argc, Argv, Category,
      "modes, types and derivability for Prolog and Horn clauses\n");
#ifdef __GLIBC__
  // Otherwise a thread's heap grows a page at a time, and every large table
  // that doubles is mapped afresh.
  mallopt(M_TOP_PAD, 16 << 20);
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
#endif
  int Status = 0;
  llvm::thread(std::optional(StackBytes), [&] {
    Status = finishTool(run());
  }).join();
  return Status;
}
