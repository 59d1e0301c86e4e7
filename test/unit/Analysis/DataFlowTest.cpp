// The analyses against merging over all paths, and against execution.
#include "Interpreter.h"
#include "LatticeLaws.h"

#include "fixopt/Analysis/DataFlow/Problems.h"
#include "fixopt/Analysis/Value/Constants.h"
#include "fixopt/Analysis/Value/Relations.h"
#include "llvm/IR/InstIterator.h"

using namespace llvm;
using namespace fixopt;

namespace {

/// Returns at how many blocks the solution is above the merge over all paths.
template <class Problem>
unsigned lossAgainstAllPaths(Problem P, const ControlFlow &Flow) {
  MonotoneSystem<Problem> System(P, Flow);
  Budget Steps(1'000'000);
  auto Paths = System.followAllPaths(Steps);
  unsigned Losses = 0;
  for (const StrategyInfo &Info : allStrategies()) {
    Losses = 0;
    for (auto [Solved, Distinct] :
         zip(System.entryValues(solve(System, {Info.Kind})), Paths)) {
      auto Merged = P.lattice().bottom();
      for (const auto &State : Distinct)
        P.lattice().join(Merged, State);
      EXPECT_TRUE(P.lattice().leq(Merged, Solved[0]));
      Losses += !P.lattice().leq(Solved[0], Merged);
    }
  }
  return Losses;
}

TEST(MonotoneFramework, EqualsAllPathsWhereDistributive) {
  for (unsigned Seed = 0; Seed < 300; ++Seed) {
    LLVMContext Context;
    Module M("random", Context);
    ControlFlow Flow(RandomProgram(M, Seed, /*Acyclic=*/true).function());
    Variables Vars(Flow);
    Terms Table(Flow, Vars);
    Budget Steps(1'000'000);
    EXPECT_EQ(lossAgainstAllPaths(ReachingDefinitions(Flow, Vars), Flow), 0U);
    EXPECT_EQ(lossAgainstAllPaths(LiveVariables(Vars, false), Flow), 0U);
    EXPECT_EQ(lossAgainstAllPaths(LiveVariables(Vars, true), Flow), 0U);
    EXPECT_EQ(lossAgainstAllPaths(AvailableExpressions(Table), Flow), 0U);
    EXPECT_EQ(lossAgainstAllPaths(VeryBusyExpressions(Table), Flow), 0U);
    EXPECT_EQ(
        lossAgainstAllPaths(DelayableAssignments(Flow, Vars, Table), Flow), 0U);
    EXPECT_EQ(
        lossAgainstAllPaths(VariableValues(Flow, Vars, Table, Steps), Flow),
        0U);
    // Constants do not distribute, so their solution need only be safe.
    lossAgainstAllPaths(ConstantProblem(Vars, nullptr), Flow);
  }
}

TEST(SparseValues, HoldInExecution) {
  unsigned Decided = 0;
  for (unsigned Seed = 0; Seed < 5000; ++Seed) {
    LLVMContext Context;
    Module M("random", Context);
    Function &F = RandomProgram(M, Seed).function();
    ControlFlow Flow(F);
    Constants Known(Flow, ConstantDomain(nullptr));
    Intervals Ranges(Flow, IntervalDomain());
    Relations Prover(Ranges);
    DenseMap<const Instruction *, bool> Outcomes;
    for (Instruction &I : instructions(F))
      if (isa<ICmpInst>(I) && Flow.reaches(I.getParent()) &&
          !Ranges.of(&I).single())
        if (std::optional<bool> Outcome = Prover.decide(cast<ICmpInst>(I)))
          Outcomes[&I] = *Outcome;
    Decided += Outcomes.size();
    for (unsigned Input = 0; Input < 8; ++Input)
      Interpreter().run(
          F, Input, 100, [&](const Instruction &I, const APInt &Seen) {
            ASSERT_TRUE(Known.reaches(Flow.index(I)) &&
                        Ranges.reaches(Flow.index(I)))
                << Seed;
            ASSERT_TRUE(Ranges.of(&I).contains(Interval::of(Seen))) << Seed;
            ASSERT_TRUE(ConstantDomain::Lattice().leq(
                ConstantValue(ConstantInt::get(Context, Seen)), Known.of(&I)))
                << Seed;
            ASSERT_EQ(Outcomes.lookup_or(&I, Seen.isOne()), Seen.isOne())
                << Seed;
          });
    ASSERT_FALSE(HasFailure());
  }
  EXPECT_GT(Decided, 100U);
}

} // namespace
