// Puts the checker's findings into words.
#include "ScheduleChecker.h"

using namespace llvm;

namespace fixopt {

std::string describe(const ScheduleFault &Fault, const Nest &N,
                     const DependenceRelations &Relations,
                     const NestNames &Names) {
  auto Relation = [&] {
    return "the " + Names.of(exampleOf(N, Relations, Relations.All[Fault.Index],
                                       NoNode));
  };
  auto Statement = [&] {
    return "the assignment to " + Names.of(N.Statements[Fault.Index].Target);
  };
  switch (Fault.What) {
  case ScheduleFault::Malformed:
    return "the schedule is malformed: " + Fault.Why.str() +
           (Fault.Index == NoNode ? "" : " (" + Statement() + ")");
  case ScheduleFault::NotInjective:
    return "two instances of " + Statement() + " would have the same place";
  case ScheduleFault::Reversed:
    return Relation() + " would be reversed";
  case ScheduleFault::NotPermutable:
    return Relation() + " would run backwards in a permutable band";
  case ScheduleFault::NotParallel:
    return Relation() + " would join two iterations of a parallel loop";
  case ScheduleFault::SharedScalar:
    return "two iterations would use " + Names.of(N.cellOf(Fault.Index)) +
           " at the same time";
  case ScheduleFault::Undecided:
    return "the schedule could not be checked within the budget";
  }
  llvm_unreachable("a kind of fault has no text");
}

} // namespace fixopt
