#include "Printers.h"

#include "CFile.h"
#include "Transform/Nest/Target/TargetDescription.h"
#include "fixopt/Transform/Promotion.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Analysis/TargetTransformInfo.h"

using namespace llvm;

namespace fixopt {

using NestVisitor = function_ref<void(const FoundNest &, const SourceNames &)>;

/// Each nest that fixopt-loop-nest would consider, once \p F is in SSA form.
static void visitNests(Function &F, FunctionAnalysisManager &AM,
                       NestVisitor Visit) {
  withSSAForm(F, AM, [&](Function &Promoted) {
    SourceNames Source(Promoted);
    NestFinder Finder(Promoted, AM, freedomOfLoopNest());
    while (std::optional<FoundNest> Found = Finder.next())
      Visit(*Found, Source);
  });
}

void reportSchedules(Module &M, ModuleAnalysisManager &AM, Report &Out) {
  FunctionAnalysisManager &Functions = functionAnalyses(M, AM);
  CFile File(M);
  for (Function &F : M) {
    if (F.isDeclaration() ||
        Functions.getResult<ControlFlowAnalysis>(F).loops().headers().empty())
      continue;
    if (const char *Why = whyNestsStay(F))
      File.addSkipped(F, Why);
    else
      visitNests(F, Functions,
                 [&](const FoundNest &Found, const SourceNames &Source) {
                   File.add(F, Found, Source);
                 });
  }
  if (chosenFormat() == ReportFormat::Text)
    Out.Verbatim = File.text();
  else
    Out.Sections = File.sections();
}

void reportTarget(Function &F, FunctionAnalysisManager &AM, Report &Out) {
  std::string Text;
  raw_string_ostream Lines(Text);
  TargetDescription(F, AM.getResult<TargetIRAnalysis>(F)).print(Lines);
  Out.Sections.push_back({"processor"});
  for (StringRef Line : split(StringRef(Text).rtrim(), '\n')) {
    auto [Label, Facts] = Line.split(": ");
    Report::Row &Row = Out.Sections.back().Rows.emplace_back();
    Row.Label = Label;
    for (StringRef Fact : split(Facts, ", "))
      Row.Facts.push_back(Fact.str());
  }
}

} // namespace fixopt
