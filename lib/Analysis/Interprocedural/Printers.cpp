// The printer of interprocedural constants and intervals.
#include "fixopt/Analysis/Printers.h"

#include "fixopt/Analysis/Interprocedural/CopySummaries.h"
#include "fixopt/Analysis/Interprocedural/ProgramConstants.h"
#include "fixopt/Analysis/Interprocedural/ProgramIntervals.h"
#include "fixopt/Analysis/Pointer/PointsToCache.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/IR/InstIterator.h"

using namespace llvm;

namespace fixopt {

static std::vector<std::string>
describeSummaries(const ProgramModel &Model, const CopySummaries &Summaries,
                  unsigned Index, const SourceNames &Names) {
  const ProgramModel::Procedure &P = Model.procedures()[Index];
  auto NameOf = [&](unsigned Port) {
    return Port == ProgramModel::ResultPort ? "result"
           : Port < ProgramModel::MaxGlobals
               ? Names.of(Model.globals()[Port])
               : Names.of(P.F.getArg(Port - ProgramModel::FirstParameterPort));
  };
  std::vector<std::string> Facts;
  for (unsigned Port = 0; Port <= ProgramModel::ResultPort; ++Port) {
    auto [Constant, Inputs] = Summaries.of(Index, Port);
    std::vector<std::string> Parts;
    if (Constant.element())
      Parts.push_back(Names.of(*Constant.element()));
    append_range(Parts, map_range(Inputs, NameOf));
    if (!Parts.empty())
      Facts.push_back(NameOf(Port) + " -> " + join(Parts, " or "));
  }
  return Facts;
}

static std::string labelOf(const Value &V, const SourceNames &Names) {
  const auto *I = dyn_cast<Instruction>(&V);
  if (!I || !lineOf(*I))
    return Names.of(&V);
  const auto *Call = dyn_cast<CallBase>(I);
  return (Call ? Names.of(Call->getCalledOperand()) + "()"
               : Names.of(I->getOperand(0)->stripInBoundsOffsets())) +
         "@" + std::to_string(lineOf(*I));
}

void reportProgramConstants(Module &M, ModuleAnalysisManager &, Report &Out) {
  ProgramModel Model(M);
  ConstantsByValue Known = findProgramConstants(Model);
  std::optional<CopySummaries> Summaries;
  if (chosenCallApproach() == CallApproach::Summaries)
    Summaries.emplace(Model);
  ProgramIntervals Ranges(CallGraph(M),
                          *PointsTo::compute(M, chosenPointsTo()));
  for (auto [Index, P] : enumerate(Model.procedures())) {
    SourceNames Names(P.F);
    Report::Row Exact{"constants"}, Bounded{"intervals"};
    auto Add = [&](const Value &V) {
      Interval Range = Ranges.of(V);
      if (Constant *Fact = Known.lookup(&V))
        Exact.Facts.push_back(labelOf(V, Names) + " = " + Names.of(Fact));
      else if (!Range.isEmpty() && !Range.isFull())
        Bounded.Facts.push_back(labelOf(V, Names) + " = " + Range.toString());
    };
    for_each(P.F.args(), Add);
    for_each(instructions(P.F), Add);
    Out.Sections.push_back(
        Report::Section::about(P.F, "function " + P.F.getName().str()));
    Out.Sections.back().Rows = {Exact, Bounded};
    if (Summaries)
      Out.Sections.back().Rows.push_back(
          {"summary", describeSummaries(Model, *Summaries, Index, Names)});
  }
}

} // namespace fixopt
