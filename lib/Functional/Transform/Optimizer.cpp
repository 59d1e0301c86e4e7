#include "fixopt/Functional/Optimizer.h"

#include "fixopt/Functional/Effects.h"

namespace fixopt::ml {
namespace {

// Each stage repeats until it changes nothing, or for so many rounds.
constexpr unsigned SimplifyRounds = 12, FusionRounds = 40, AnalysisRounds = 6,
                   MergeRounds = 8, FloatRounds = 4;

class Pipeline {
public:
  explicit Pipeline(Program &P) : P(P) {}

  void run(function_ref<void(const FusionStep &)> Log) {
    // By need, a list is a stream already, and the laws differ.
    if (!P.ByNeed) {
      pinCombinators(P, true);
      fuse(Log);
      pinCombinators(P, false);
    }
    refill();
    tidy();
    for (unsigned Round = 0; Round < MergeRounds && mergeNestedMatches(P);
         ++Round)
      tidy();
    for (unsigned Round = 0; Round < AnalysisRounds && useAnalyses(); ++Round)
      tidy();
    for (unsigned Round = 0; Round < FloatRounds && floatLetsInwards(P);)
      ++Round;
  }

private:
  void refill() {
    removeDeadCode(P);
    Growth = 4'000 + 2 * sizeOf(P.Main);
  }

  void tidy() {
    for (unsigned Round = 0; Round < SimplifyRounds; ++Round) {
      bool Changed = simplify(P, Growth);
      if (!removeDeadCode(P) && !Changed)
        break;
    }
  }

  void fuse(function_ref<void(const FusionStep &)> Log) {
    refill();
    for (unsigned Round = 0; Round < FusionRounds; ++Round) {
      tidy();
      Uses Usages(P);
      ValueAnalysis Values(P, ValueAnalysis::Coarse);
      if (!deforest(P, Usages, Effects(P, Usages, Values), Log))
        break;
    }
  }

  bool useAnalyses() {
    ValueAnalysis Values(P, ValueAnalysis::Coarse);
    Uses Usages(P);
    Effects Known(P, Usages, Values);
    if (P.ByNeed && evaluateStrictThunks(P, Usages, Known))
      return true;
    bool Changed = removeDeadCode(P, &Known);
    return applyValues(P, Values, Growth) || Changed;
  }

  Program &P;
  unsigned Growth = 0;
};

} // namespace

void optimize(Program &P, function_ref<void(const FusionStep &)> Log) {
  Pipeline(P).run(Log);
}

} // namespace fixopt::ml
