#include "fixopt/Solver/ConstraintSystem.h"

namespace fixopt {

ArrayRef<StrategyInfo> allStrategies() {
  static constexpr StrategyInfo Table[] = {
      {Strategy::Naive, "naive", "rounds that read only the round before"},
      {Strategy::RoundRobin, "round-robin", "rounds in reverse postorder"},
      {Strategy::Lifo, "lifo", "a stack of outdated unknowns"},
      {Strategy::Fifo, "fifo", "a queue of outdated unknowns"},
      {Strategy::Rpo, "rpo",
       "rounds of outdated unknowns in reverse postorder"},
      {Strategy::Scc, "scc", "one strong component after another"},
      {Strategy::Recursive, "recursive", "local and demand-driven"},
      {Strategy::Sweep, "sweep", "sweeps over outdated unknowns by number"}};
  return Table;
}

std::optional<Strategy> findStrategy(StringRef Name) {
  for (const StrategyInfo &Info : allStrategies())
    if (Info.Name == Name)
      return Info.Kind;
  return std::nullopt;
}

} // namespace fixopt
