#include "Interpreter.h"

#include "fixopt/Analysis/Loop/ControlFlow.h"
#include "fixopt/Transform/Passes.h"
#include "llvm/Analysis/AssumptionCache.h"
#include "llvm/Analysis/BasicAliasAnalysis.h"
#include "llvm/Analysis/TargetLibraryInfo.h"
#include "llvm/Analysis/TargetTransformInfo.h"
#include "llvm/IR/Dominators.h"
#include "llvm/IR/PassInstrumentation.h"
#include "llvm/IR/Verifier.h"

#include <gtest/gtest.h>

using namespace llvm;
using namespace fixopt;

namespace {

using Transformation = Change (*)(Function &, FunctionAnalysisManager &);

class Workbench {
public:
  explicit Workbench(unsigned Seed, bool MostlyCopies = false)
      : M("random", Context),
        F(RandomProgram(M, Seed, /*Acyclic=*/false, MostlyCopies).function()) {
    Functions.registerPass([] {
      AAManager Aliases;
      Aliases.registerFunctionAnalysis<BasicAA>();
      return Aliases;
    });
    registerAll<ControlFlowAnalysis, BasicAA, AssumptionAnalysis,
                DominatorTreeAnalysis, TargetLibraryAnalysis, TargetIRAnalysis,
                PassInstrumentationAnalysis>();
    Functions.registerPass(
        [&] { return ModuleAnalysisManagerFunctionProxy(Modules); });
  }

  void apply(Transformation Pass) {
    Before = text();
    Functions.invalidate(F, preservedAfter(Pass(F, Functions)));
    ASSERT_FALSE(verifyFunction(F, &errs())) << Before;
  }

  Execution run(unsigned Input, unsigned MaxBlocks) {
    return Interpreter().run(F, Input, MaxBlocks);
  }

  std::vector<Execution> run(unsigned MaxBlocks) {
    std::vector<Execution> Runs(12);
    for (auto [Input, Run] : enumerate(Runs))
      Run = run(Input, MaxBlocks);
    return Runs;
  }

  std::string history() const { return Before + "became\n" + text(); }

private:
  template <class... Analyses> void registerAll() {
    (Functions.registerPass([] { return Analyses(); }), ...);
  }

  std::string text() const {
    std::string Text;
    raw_string_ostream(Text) << F;
    return Text;
  }

  LLVMContext Context;
  Module M;
  Function &F;
  ModuleAnalysisManager Modules;
  FunctionAnalysisManager Functions;
  std::string Before;
};

constexpr unsigned ShortRun = 60, LongRun = 600;

bool refines(const Execution &New, const Execution &Old) {
  return Old.Outcome != Execution::Ended ||
         (New.Outcome == Execution::Ended &&
          New.Observed.size() == Old.Observed.size() &&
          all_of(zip(New.Observed, Old.Observed), [](auto Pair) {
            return !std::get<1>(Pair) || std::get<0>(Pair) == std::get<1>(Pair);
          }));
}

unsigned seedCount(unsigned Usual) {
  const char *Factor = getenv("FIXOPT_EFFORT");
  return Usual * (Factor ? strtoul(Factor, nullptr, 10) : 1);
}

void checkMeaningIsKept(Workbench &Bench, unsigned Seed,
                        ArrayRef<Transformation> Order) {
  std::vector<Execution> Original = Bench.run(ShortRun);
  for (Transformation Pass : Order) {
    ASSERT_NO_FATAL_FAILURE(Bench.apply(Pass));
    for (auto [Input, Old] : enumerate(Original))
      ASSERT_TRUE(Old.Outcome != Execution::Ended ||
                  refines(Bench.run(Input, LongRun), Old))
          << "seed " << Seed << ", input " << Input << '\n'
          << Bench.history();
  }
}

TEST(RandomPrograms, EveryPassKeepsTheMeaningInAnyOrder) {
  const Transformation Passes[] = {
#define FUNCTION_PASS(NAME, CLASS) CLASS::transform,
#include "fixopt/Transform/Passes.def"
  };
  for (unsigned Seed = 0; Seed < seedCount(1200); ++Seed) {
    Workbench Bench(Seed, /*MostlyCopies=*/Seed % 5 > 2);
    std::mt19937 Random(Seed);
    std::array<Transformation, 10> Order;
    for (Transformation &Pass : Order)
      Pass = Passes[Random() % std::size(Passes)];
    Order[Seed % 3] = SSAPass::transform;
    ASSERT_NO_FATAL_FAILURE(checkMeaningIsKept(Bench, Seed, Order));
  }
}

TEST(RandomPrograms, ReusingCopiesInMemoryKeepsTheMeaning) {
  for (unsigned Seed = 0; Seed < seedCount(1500); ++Seed) {
    Workbench Bench(Seed, /*MostlyCopies=*/true);
    ASSERT_NO_FATAL_FAILURE(checkMeaningIsKept(
        Bench, Seed,
        {Seed % 3 ? CSEPass::transform : PREPass::transform, PREPass::transform,
         CSEPass::transform, DCEPass::transform}));
  }
}

void checkNoPathGetsLonger(Transformation Pass) {
  unsigned Shortened = 0;
  for (unsigned Seed = 0; Seed < seedCount(2000); ++Seed) {
    Workbench Bench(Seed);
    for (Transformation Earlier : {SSAPass::transform, CopyPropPass::transform,
                                   CSEPass::transform, DCEPass::transform})
      Bench.apply(Earlier);
    std::vector<Execution> Original = Bench.run(ShortRun);
    ASSERT_NO_FATAL_FAILURE(Bench.apply(Pass));
    for (auto [Input, Old] : enumerate(Original)) {
      if (Old.Outcome != Execution::Ended)
        continue;
      Execution New = Bench.run(Input, LongRun);
      ASSERT_TRUE(refines(New, Old)) << "seed " << Seed << '\n'
                                     << Bench.history();
      ASSERT_LE(New.Operations, Old.Operations) << "seed " << Seed << '\n'
                                                << Bench.history();
      Shortened += New.Operations < Old.Operations;
    }
  }
  EXPECT_GT(Shortened, 100U);
}

TEST(RandomPrograms, PRENeverAddsAnOperationToAPath) {
  checkNoPathGetsLonger(PREPass::transform);
}
TEST(RandomPrograms, SinkingNeverAddsAnOperationToAPath) {
  checkNoPathGetsLonger(SinkPass::transform);
}

} // namespace
