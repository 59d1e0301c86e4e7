#include "Engines.h"

#include "Arithmetic.h"

namespace fixopt::presburger {

static Satisfiability runEngine(FormulaPool &Pool, Formula F, Engine Using,
                                Budget &Steps, std::vector<Integer> *Model) {
  unsigned Nodes = Pool.nodeCount(), Variables = Pool.variableCount();
  std::vector<Integer> Values;
  Satisfiability Answer = Satisfiability::Unknown;
  if (Using == Engine::Automata)
    Answer = decideByAutomata(Pool, F, Steps, Values);
  else if (std::optional<Formula> Plain = removeQuantifiers(Pool, F, Steps))
    Answer = decideBySearch(Pool, *Plain, Steps, Values);
  Pool.shrink(Nodes, Variables);
  if (Model && Answer == Satisfiability::Sat) {
    Values.resize(Variables);
    *Model = std::move(Values);
  }
  return Answer;
}

Satisfiability decide(FormulaPool &Pool, Formula F, Engine Using, Budget &Steps,
                      std::vector<Integer> *Model) {
  if (Pool[F].Depth > FormulaPool::MaxDepth)
    return Satisfiability::Unknown;
  if (Using != Engine::Automatic)
    return runEngine(Pool, F, Using, Steps, Model);

  // Either engine can need exponentially more than the other, and nothing
  // cheap tells which.
  for (uint64_t Share = 1 << 19; Steps.left();) {
    bool IsLast = Share > Steps.left() / 8;
    for (Engine Turn : {Engine::Omega, Engine::Automata}) {
      uint64_t Own = !IsLast                 ? Share
                     : Turn == Engine::Omega ? Steps.left() - Steps.left() / 2
                                             : Steps.left();
      Satisfiability Answer = Steps.withShare(Own, [&](Budget &Part) {
        return runEngine(Pool, F, Turn, Part, Model);
      });
      if (Answer != Satisfiability::Unknown)
        return Answer;
    }
    if (IsLast)
      break;
    Share *= 8;
  }
  return Satisfiability::Unknown;
}

Satisfiability decide(FormulaPool &Pool, Formula F, Engine Using,
                      uint64_t &Steps, std::vector<Integer> *Model) {
  return decide(Pool, F, Using, BorrowedSteps(Steps), Model);
}

} // namespace fixopt::presburger
