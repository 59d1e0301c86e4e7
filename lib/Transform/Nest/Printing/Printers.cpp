#include "Printers.h"

#include "CFile.h"
#include "Transform/Nest/Target/TargetDescription.h"
#include "fixopt/Analysis/Nest/Dependences.h"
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

/// As in "[2*t + i; 2*t + i + 1] / 512", with one entry for each of \p Members.
static std::string textOf(const ScheduleRow &Row, ArrayRef<unsigned> Members,
                          const NestNames &Names) {
  auto Entry = [&](unsigned Member) { return Names.of(Row.Of[Member]); };
  return "[" + join(map_range(Members, Entry), "; ") + "]" +
         (Row.Tile > 1 ? " / " + itostr(Row.Tile) : "") +
         (Row.Jam > 1 ? " jam " + utostr(Row.Jam) : "");
}

/// One line for each band and each leaf, whose label is indented by its depth.
static void describe(const ScheduleTree &Node, const Nest &N,
                     const NestNames &Names, std::string Indent,
                     std::vector<Report::Row> &Lines) {
  if (Node.isLeaf()) {
    const Nest::Access &Target = N.Statements[Node.Statement].Target;
    Lines.push_back({Indent + "S" + utostr(Node.Statement),
                     {Names.of(Target)},
                     Target.Origin ? lineOf(*Target.Origin) : 0});
    return;
  }
  if (!Node.Band.empty()) {
    SmallVector<unsigned> Members;
    Node.collectStatements(Members);
    Report::Row Line{Indent + "band"};
    for (const ScheduleRow &Row : Node.Band)
      Line.Facts.push_back(textOf(Row, Members, Names));
    if (Node.IsParallel)
      Line.Facts.emplace_back("parallel");
    if (Node.SeparatesFullTiles)
      Line.Facts.emplace_back("full tiles apart");
    for (unsigned Scalar : Node.Expanded)
      Line.Facts.push_back("expands " + Names.of(N.cellOf(Scalar)));
    Lines.push_back(std::move(Line));
    Indent += "  ";
  }
  for (const ScheduleTree &Child : Node.Children)
    describe(Child, N, Names, Indent, Lines);
}

void reportBands(Function &F, FunctionAnalysisManager &AM, Report &Out) {
  if (const char *Why = whyNestsStay(F))
    Out.Refusal = Why;
  visitNests(F, AM, [&](const FoundNest &Found, const SourceNames &Source) {
    Report::Section &Section =
        Out.Sections.emplace_back(sectionFor(F, Found, Source));
    if (const auto *Plan = std::get_if<NestPlan>(&Found.Outcome))
      describe(Plan->Order, Plan->Model, NestNames(Plan->Model, Source), "",
               Section.Rows);
  });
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
