#include "ClauseRunner.h"
#include "Exclusion.h"

#include "fixopt/Solver/GraphOrders.h"
#include "fixopt/Solver/RecursiveSolver.h"
#include "llvm/ADT/SetVector.h"

namespace fixopt::horn {

bool InstantiationLattice::join(Value &Into, const Value &Other) const {
  if (!Other.isReachable())
    return false;
  if (!Into.isReachable()) {
    Into = Other;
    return true;
  }
  Bdd Before = Into.Groundness;
  Into.Groundness = Bdds.disjoin(Before, Other.Groundness);
  return Into.Shape.join(Other.Shape) || Into.Groundness != Before;
}

namespace {

/// An unknown is what holds on success of one predicate for one call pattern.
class ModeSystem {
public:
  using Lattice = InstantiationLattice;

  ModeSystem(Program &Prog, BddManager &Bdds, const Limits &Limit)
      : Steps(Limit.MaxSteps), Prog(Prog), Bdds(Bdds), Values{Bdds},
        MaxPatterns(Limit.MaxPatterns), Tables(Prog.Predicates.size()) {}

  const Lattice &lattice() const { return Values; }

  template <class Reader>
  void evaluate(Unknown X, Reader &Read, Instantiation &Result) {
    Result = {};
    // Results mean nothing after that, and might never settle.
    if (Bdds.isExhausted())
      return;
    for (const ClausePlan &Plan : plansOf(Calls[X].Callee))
      Values.join(Result, run(X, Plan, Read).OnSuccess);
  }

  ClauseOutcome run(Unknown X, const ClausePlan &Plan,
                    function_ref<const Instantiation &(Unknown)> Read) {
    return runClause(Prog.Terms, Bdds, Steps, Plan, Calls[X].OnCall,
                     [&](unsigned Callee, const Instantiation &OnCall) {
                       Unknown Y = unknownFor(Callee, OnCall);
                       return CallResult{Y, Read(Y)};
                     });
  }

  /// The same arguments always get the same unknown.
  Unknown unknownFor(unsigned Callee, const Instantiation &OnCall) {
    auto &Known = Tables[Callee].Unknowns[OnCall.Groundness];
    for (const auto &[Shape, X] : Known)
      if (Shape == OnCall.Shape)
        return X;
    Instantiation Wider = generalise(OnCall, Tables[Callee].Count);
    Unknown X = Calls.size();
    if (Values.leq(Wider, OnCall)) {
      Calls.push_back({Callee, OnCall});
      ++Tables[Callee].Count;
    } else {
      Generalised.insert(Callee);
      X = unknownFor(Callee, Wider);
    }
    Tables[Callee].Unknowns[OnCall.Groundness].emplace_back(OnCall.Shape, X);
    return X;
  }

  const std::vector<ClausePlan> &plansOf(unsigned Index) {
    std::vector<ClausePlan> &Plans = Tables[Index].Plans;
    if (Plans.empty())
      for (const Clause &C : Prog.Predicates[Index].Clauses)
        Plans.emplace_back(Prog.Terms, C);
    return Plans;
  }

  struct Call {
    unsigned Callee;
    Instantiation OnCall;
  };
  /// A deque, because evaluations under way hold references into it.
  std::deque<Call> Calls;
  llvm::SetVector<unsigned> Generalised;
  Budget Steps;

private:
  /// Past the limit only the ground arguments count; past twice that, nothing.
  Instantiation generalise(const Instantiation &OnCall, unsigned Count) {
    if (Count < MaxPatterns)
      return OnCall;
    unsigned Arity = OnCall.Shape.size();
    Instantiation Wider{BddManager::True, Sharing::unknown(Arity)};
    for (unsigned I = Arity; I-- && Count / 2 < MaxPatterns;)
      if (OnCall.Shape.isGround(I)) {
        Wider.Groundness = Bdds.node(I, BddManager::False, Wider.Groundness);
        Wider.Shape.assumeGround(I);
      }
    return Bdds.isExhausted() ? OnCall : Wider;
  }

  struct Table {
    std::vector<ClausePlan> Plans;
    DenseMap<Bdd, SmallVector<std::pair<Sharing, Unknown>, 1>> Unknowns;
    unsigned Count = 0;
  };

  Program &Prog;
  BddManager &Bdds;
  Lattice Values;
  unsigned MaxPatterns;
  std::vector<Table> Tables;
};

/// Runs the clauses once more on the solution. That finds the patterns that are
/// really reached, without those that only early iterations asked for, and the
/// choices that each leaves.
class PatternCollector {
public:
  PatternCollector(Program &Prog, ModeSystem &System,
                   const Solution<Instantiation> &Solved)
      : Prog(Prog), System(System), Solved(Solved),
        Choosing(System.Calls.size()) {}

  std::vector<CallPattern> run(ArrayRef<Unknown> Roots) {
    Reached.insert_range(Roots);
    for (size_t Next = 0; Next != Reached.size(); ++Next)
      visit(Reached[Next]);

    // Determinism is a greatest fixpoint: only a real choice takes it away.
    std::vector<unsigned> Sources;
    llvm::append_range(Sources, Choosing.set_bits());
    DepthFirstForest Spread(Digraph(Choosing.size(), Inherits), Sources);
    for (auto [X, Pattern] : llvm::zip(Reached, Patterns))
      Pattern.Deterministic = !Spread.reaches(X);
    for (const Jump &J : Jumps)
      Patterns[J.Pattern].LastCalls[J.Index].CanJump &=
          llvm::none_of(J.After, [&](Unknown X) { return Spread.reaches(X); });
    std::vector<std::pair<unsigned, size_t>> Order;
    Order.reserve(Patterns.size());
    for (const CallPattern &Pattern : Patterns)
      Order.emplace_back(Pattern.Callee, Order.size());
    llvm::sort(Order);
    std::vector<CallPattern> Sorted;
    for (size_t Index : llvm::make_second_range(Order))
      Sorted.push_back(std::move(Patterns[Index]));
    return Sorted;
  }

private:
  void visit(Unknown X) {
    const auto &[Callee, OnCall] = System.Calls[X];
    CallPattern Pattern{Callee, OnCall, Solved[X]};
    auto Read = [&](Unknown Y) -> const Instantiation & {
      // Only a run that has exhausted a budget can ask for anything new.
      if (Y >= Solved.Values.size())
        return Unreachable;
      Reached.insert(Y);
      return Solved[Y];
    };
    std::vector<std::pair<const Clause *, ClauseOutcome>> Runs;
    std::vector<const Clause *> Succeeding;
    for (const ClausePlan &Plan : System.plansOf(Callee))
      if (Runs.emplace_back(Plan.Source, System.run(X, Plan, Read))
              .second.OnSuccess.isReachable())
        Succeeding.push_back(Plan.Source);
    BitVector Overlaps = findOverlaps(Prog.Terms, Succeeding, OnCall.Shape);

    unsigned Passed = 0;
    for (const auto &[Source, Outcome] : Runs) {
      bool Succeeds = Outcome.OnSuccess.isReachable();
      bool HasRival = Succeeds ? Overlaps[Passed++] : Passed < Overlaps.size();
      auto IsOpen = [&](const Choices &Left) {
        return Left.Open || (Left.LaterClauses && HasRival);
      };
      if (IsOpen(Outcome.AtEnd))
        Choosing.set(X);
      for (Unknown Y : Outcome.AtEnd.Calls)
        Inherits.emplace_back(Y, X);
      if (Outcome.NeedsOccursCheck && Source->File)
        Pattern.NeedOccursCheck.push_back(Source);
      for (const auto &[Target, Left] : Outcome.LastCalls) {
        Jumps.push_back(
            {Patterns.size(), Pattern.LastCalls.size(), Left.Calls});
        Pattern.LastCalls.push_back({Source, Target, !IsOpen(Left)});
      }
    }
    Patterns.push_back(std::move(Pattern));
  }

  /// A last call, and the calls before it that must be deterministic.
  struct Jump {
    size_t Pattern, Index;
    SmallVector<Unknown, 4> After;
  };

  Program &Prog;
  ModeSystem &System;
  const Solution<Instantiation> &Solved;
  const Instantiation Unreachable;
  llvm::SetVector<Unknown> Reached;
  std::vector<CallPattern> Patterns;
  BitVector Choosing;
  std::vector<Digraph::Edge> Inherits;
  std::vector<Jump> Jumps;
};

} // namespace

Expected<ModeAnalysis> analyseModes(Program &Prog, ArrayRef<unsigned> Entries,
                                    const Limits &Limit) {
  ModeAnalysis Result{BddManager(Limit.MaxNodes)};
  ModeSystem System(Prog, Result.Bdds, Limit);
  auto WithinBudget = [&]() -> Error {
    if (Result.Bdds.isExhausted())
      return overBudget("the groundness analysis", Limit.MaxNodes, "BDD nodes",
                        "max-nodes");
    if (System.Steps.isExhausted())
      return overBudget("the groundness analysis", Limit.MaxSteps, "steps",
                        "max-steps");
    return Error::success();
  };
  std::vector<Unknown> Roots;
  for (unsigned Entry : Entries)
    Roots.push_back(System.unknownFor(
        Entry, {BddManager::True, Sharing(Prog.arity(Entry))}));
  Solution<Instantiation> Solved = solveLocally(System, Roots);
  if (Error Failure = WithinBudget())
    return Failure;
  System.Steps = Budget(UINT64_MAX);
  Result.Patterns = PatternCollector(Prog, System, Solved).run(Roots);
  if (Error Failure = WithinBudget())
    return Failure;
  Result.Generalised.assign(System.Generalised.begin(),
                            System.Generalised.end());
  return Result;
}

} // namespace fixopt::horn
