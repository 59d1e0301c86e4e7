// Strictness says that the thunk's value is needed unless the program fails.
// That makes early evaluation no waste. The effects say whether it can be seen.
#include "fixopt/Functional/Effects.h"
#include "fixopt/Functional/Optimizer.h"
#include "fixopt/Functional/Strictness.h"

using namespace llvm;

namespace fixopt::ml {

bool evaluateStrictThunks(Program &P, const Uses &Usages,
                          const Effects &Known) {
  std::vector<Binding *> Candidates;
  std::vector<StrictnessQuestion> Questions;
  forEachNode(P.Main, [&](Expr &E) {
    if (E.Kind != Expr::Let || !E.Bindings[0].Value->isThunk())
      return;
    Binding &Bound = E.Bindings[0];
    if (!commute(Known.of(Bound.Value->Body), Known.of(E.Body)))
      return;
    Candidates.push_back(&Bound);
    Questions.push_back({E.Body, {{Bound.Var, Definedness::Nothing}}});
  });
  std::vector<Definedness> Answers =
      answerStrictness(P, Usages, StrictnessDomain::Top, Questions);
  for (auto [Bound, Answer] : zip(Candidates, Answers))
    if (Answer == Definedness::Nothing)
      Bound->Value = Bound->Value->Body;
  return is_contained(Answers, Definedness::Nothing);
}

} // namespace fixopt::ml
