#include "TraceTable.h"

#include "fixopt/Solver/SemiNaive.h"
#include "fixopt/Solver/Solve.h"
#include "fixopt/Support/Tool.h"
#include "llvm/ADT/Sequence.h"

using namespace llvm;
using namespace fixopt;

static cl::OptionCategory Category("fixopt-solve options");
static cl::opt<std::string> Path(cl::Positional, cl::Required,
                                 cl::desc("<constraint file>"),
                                 cl::cat(Category));
static cl::opt<std::string>
    Solver("solver", cl::init("scc"), cl::value_desc("name"), cl::cat(Category),
           cl::desc("naive, round-robin, lifo, fifo, rpo, scc (the default), "
                    "recursive, sweep or semi-naive"));
static cl::opt<bool> Trace("trace", cl::cat(Category),
                           cl::desc("Print worklist and values step by step"));
static cl::list<std::string> Queries(
    "query", cl::CommaSeparated, cl::value_desc("unknown"),
    cl::desc("Print only these; 'recursive' solves only what they need"),
    cl::cat(Category));

static Expected<std::vector<Unknown>>
findQueries(const SetConstraints &Constraints) {
  ArrayRef<std::string> Names = Constraints.UnknownNames;
  std::vector<Unknown> Wanted;
  if (Queries.empty())
    append_range(Wanted, seq<Unknown>(Names.size()));
  for (const std::string &Name : Queries) {
    Wanted.push_back(find(Names, Name) - Names.begin());
    if (Wanted.back() == Names.size())
      return createStringError(Path + ": error: no unknown is called '" + Name +
                               "'");
  }
  return Wanted;
}

static Solution<BitVector> runSolver(SetSystem &System,
                                     ArrayRef<Unknown> Wanted,
                                     SolverOptions<BitVector> Options) {
  if (Solver == "semi-naive")
    return solveSemiNaively(System, Options);
  Options.Kind = *findStrategy(Solver);
  if (Options.Kind == Strategy::Recursive)
    return solveLocally(System, Wanted, Options);
  return solve(System, Options);
}

static void printStats(const Solution<BitVector> &Result) {
  outs() << "evaluations: " << Result.Stats.Evaluations << '\n'
         << "updates: " << Result.Stats.Updates << '\n';
  if (Result.Stats.Rounds)
    outs() << "rounds: " << Result.Stats.Rounds << '\n';
  if (Solver == "recursive")
    outs() << "aborted: " << Result.Stats.Aborted << '\n'
           << "unknowns solved: " << Result.Reached.count() << '\n';
}

static Error run(bool WithStats) {
  if (Solver != "semi-naive" && !findStrategy(Solver))
    return createStringError("error: no solver is called '" + Solver +
                             "'; choose " + Solver.HelpStr);
  Expected<TextFile> File = TextFile::read(Path);
  if (!File)
    return File.takeError();
  Expected<SetConstraints> Constraints = parseSetConstraints(*File);
  if (!Constraints)
    return Constraints.takeError();
  for (const std::string &Warning : Constraints->Warnings)
    errs() << Warning << '\n';
  Expected<std::vector<Unknown>> Wanted = findQueries(*Constraints);
  if (!Wanted)
    return Wanted.takeError();

  SetSystem System(*Constraints);
  ArrayRef<std::string> Names = Constraints->UnknownNames;
  std::optional<TraceTable> Table;
  auto Record = [&](const TraceStep<BitVector> &Step) { Table->add(Step); };
  SolverOptions<BitVector> Options;
  if (Trace) {
    Table.emplace(System, Names);
    Options.Trace = Record;
    Options.MaxEvaluations = TraceTable::MaxCells / (Names.size() + 1);
  }
  Solution<BitVector> Result = runSolver(System, *Wanted, Options);
  if (!Result.Complete)
    return createStringError(Path + ": error: the trace would have more than " +
                             Twine(TraceTable::MaxCells) +
                             " cells; leave out --trace");
  if (!findViolations(System, Result).empty())
    return createStringError(
        "internal error: the solution breaks a constraint");

  if (Table)
    Table->print(outs());
  for (Unknown X : *Wanted)
    outs() << Names[X] << " = " << System.format(Result[X]) << '\n';
  if (WithStats)
    printStats(Result);
  return Error::success();
}

int main(int Argc, char **Argv) {
  releaseOptionName("stats");
  static cl::opt<bool> Stats("stats", cl::cat(Category),
                             cl::desc("Print how much work the solver did"));
  parseToolOptions(Argc, Argv, Category,
                   "least solutions of set constraints\n");
  return finishTool(run(Stats));
}
