#include "fixopt/VLIW/Printer.h"

#include "fixopt/VLIW/Assembly.h"
#include "fixopt/VLIW/Backend.h"
#include "fixopt/VLIW/Selection.h"

using namespace llvm;

namespace fixopt::vliw {

static cl::opt<std::string>
    MachineOption("fixopt-vliw-machine", cl::init("quad"),
                  cl::value_desc("name|file"),
                  cl::desc("The machine for print<fixopt-vliw>"));

static Expected<Program> schedule(Module &M, ModuleAnalysisManager &AM,
                                  const Machine &Target) {
  Expected<Program> Code = selectInstructions(M, AM, Target);
  if (Code)
    if (Error Failure =
            compile(*Code, Stage::Scheduled, Target, {}).takeError())
      return Failure;
  return Code;
}

static Report describe(const Procedure &P, const Program &Code) {
  Report Out{"vliw", Code.nameOf(P).str()};
  for (auto [Index, B] : enumerate(P.Blocks)) {
    Report::Section Section{"b" + std::to_string(Index) +
                                (B.IsPipelined ? ", pipelined" : ""),
                            {},
                            {B.Successors.begin(), B.Successors.end()}};
    for (unsigned Cycle = 0; Cycle < B.Words; ++Cycle)
      Section.Rows.push_back({"cycle " + std::to_string(Cycle)});
    for (const Op &O : B.Ops)
      Section.Rows[O.Cycle].Facts.push_back(
          UnitNames[unsigned(O.unit())].str() + ": " + toText(O, B, P, Code));
    Out.Sections.push_back(std::move(Section));
  }
  return Out;
}

Expected<std::vector<Report>>
reportSchedules(Module &M, ModuleAnalysisManager &AM, const Machine &Target) {
  Expected<Program> Code = schedule(M, AM, Target);
  if (!Code)
    return Code.takeError();
  std::vector<Report> Reports;
  for (const Procedure &P : Code->Procedures)
    Reports.push_back(describe(P, *Code));
  return Reports;
}

Error printModule(Module &M, ModuleAnalysisManager &AM, raw_ostream &OS) {
  Expected<Machine> Target = Machine::find(MachineOption);
  if (!Target)
    return Target.takeError();
  Expected<Program> Code = schedule(M, AM, *Target);
  if (!Code)
    return Code.takeError();
  // The stream may have no buffer.
  buffer_ostream Buffered(OS);
  if (chosenFormat() == ReportFormat::Text)
    printAssembly(*Code, *Target, Buffered);
  else
    for (const Procedure &P : Code->Procedures)
      describe(P, *Code).print(Buffered);
  return Error::success();
}

} // namespace fixopt::vliw
