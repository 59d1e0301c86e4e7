// What the printers say about the code as it was written.
#include "Views.h"

#include "Layout.h"
#include "fixopt/Analysis/Printers.h"
#include "fixopt/Plugin/Plugin.h"
#include "fixopt/Transform/Passes.h"
#include "fixopt/Transform/Promotion.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/ADT/StringSet.h"

using namespace llvm;

namespace fixopt::explore {
namespace {

/// The sizes of nodes, which page/graph.js fills with text.
constexpr int NodeWidth = 232, TitleHeight = 26, LineHeight = 16,
              MaxNodeLines = 5;

class Collector {
public:
  Collector(Page &Out, const Program &Code, ModuleAnalysisManager &AM)
      : Out(Out), Code(Code), AM(AM) {}

  void run() {
#define FUNCTION_PRINTER(NAME, FUNCTION) addForFunctions(NAME, FUNCTION);
#define SSA_PRINTER(NAME, FUNCTION) FUNCTION_PRINTER(NAME, inSSAForm<FUNCTION>)
#define MODULE_PRINTER(NAME, FUNCTION) addForModule(NAME, FUNCTION);
#include "fixopt/Analysis/Printers.def"
    Out.add("analyses", [&](json::OStream &Json) {
      Json.value(json::Object{{"all", json::Array(Names)},
                              {"traced", json::Array(Traced)}});
    });
    layOut(Drawings);
    for (auto [Name, Graph] : zip(DrawingNames, Drawings))
      Out.add(Name,
              [&Graph = Graph](json::OStream &Json) { Graph.print(Json); });
  }

private:
  /// Facts at every point can be quadratic in a function's size.
  static void limitSize(Report &R) {
    constexpr size_t MaxFacts = 2'000'000;
    size_t Facts = 0;
    for (const Report::Section &Section : R.Sections)
      for (const Report::Row &Row : Section.Rows)
        Facts += Row.Facts.size();
    if (Facts <= MaxFacts)
      return;
    R.Sections.clear();
    R.Refusal = "there are too many facts for a page; use print<fixopt-" +
                R.Analysis + ">";
  }

  /// The fewer functions share the page, the longer their traces.
  unsigned traceSteps(const Function &F) const {
    // A trace solves the system many times over, also by the slow strategies.
    constexpr unsigned MaxTraced = 3000;
    if (chosenTraceSteps())
      return chosenTraceSteps();
    return F.getInstructionCount() > MaxTraced
               ? 0
               : std::clamp<size_t>(6000 / Code.functions().size(), 20, 2000);
  }

  void addForFunctions(StringRef Name,
                       void (*Fill)(Function &, FunctionAnalysisManager &,
                                    Report &)) {
    std::vector<Report> Reports;
    for (auto [Index, Shown] : enumerate(Code.functions())) {
      Report R{Name.str(), Shown.Written->getName().str()};
      R.TraceSteps = traceSteps(*Shown.Written);
      // Past this, a table would take seconds and then not fit the page.
      R.DenseBudget /= 10;
      Fill(*Shown.Written, functionAnalyses(Code.written(), AM), R);
      if (R.Trace) {
        Report Steps{R.Analysis, R.Subject};
        Steps.Trace = std::exchange(R.Trace, {});
        Out.add("trace/" + Name + "/" + Twine(Index),
                [&](json::OStream &Json) { writeReport(Json, Steps); });
        Traced.insert(Name);
      }
      limitSize(R);
      if (Name == "cfg")
        drawControlFlow(R, Index);
      Reports.push_back(std::move(R));
    }
    addFacts(Name, Reports);
  }

  void addForModule(StringRef Name,
                    void (*Fill)(Module &, ModuleAnalysisManager &, Report &)) {
    Report R{Name.str(), Code.written().getName().str()};
    Fill(Code.written(), AM, R);
    if (!R.Verbatim.empty())
      return;
    StringSet<> Shown;
    for (const Program::ShownFunction &F : Code.functions())
      Shown.insert(F.Written->getName());
    for (Report::Section &Section : R.Sections)
      if (!isObject(Section) && !Shown.contains(Section.Owner))
        Section.Rows.clear();
    limitSize(R);
    if (Name == "points-to")
      drawPointers(R);
    addFacts(Name, R);
  }

  void addFacts(StringRef Name, ArrayRef<Report> Reports) {
    Names.push_back(Name);
    Out.add("facts/" + Name, [&](json::OStream &Json) {
      Json.array([&] {
        for (const Report &R : Reports)
          writeReport(Json, R);
      });
    });
  }

  Drawing &newDrawing(const Twine &Name) {
    DrawingNames.push_back(Name.str());
    return Drawings.emplace_back();
  }

  static Drawing::Box boxFor(size_t Lines) {
    return {NodeWidth,
            TitleHeight + LineHeight * std::min<int>(Lines, MaxNodeLines)};
  }

  void drawControlFlow(const Report &R, unsigned Function) {
    Drawing &Graph = newDrawing("flow/" + Twine(Function));
    for (auto [Index, Block] : enumerate(R.Sections)) {
      DenseSet<unsigned> Lines;
      for (const Report::Row &Row : Block.Rows)
        if (Row.Line)
          Lines.insert(Row.Line);
      Graph.Nodes.push_back(boxFor(Lines.size()));
      for (unsigned Next : Block.Edges)
        Graph.Edges.push_back({unsigned(Index), Next});
    }
  }

  static bool isObject(const Report::Section &Section) {
    return StringRef(Section.Name).starts_with("object ");
  }

  /// For each function: its own objects, and the nearest that they lead to.
  void drawPointers(const Report &R) {
    constexpr size_t MaxObjects = 120;
    StringMap<std::vector<unsigned>> Owned;
    for (auto [Index, Section] : enumerate(R.Sections))
      if (isObject(Section))
        Owned[Section.Owner].push_back(Index);
    // What globals hold is part of the view of each function that names them.
    DenseMap<const llvm::Function *, SetVector<unsigned>> Named;
    for (unsigned Global : Owned[""])
      if (!R.Sections[Global].Edges.empty())
        for (const llvm::Function *User : usersOf(R.Sections[Global]))
          Named[User].insert(Global);
    for (auto [Function, Shown] : enumerate(Code.functions())) {
      MapVector<unsigned, unsigned> NodeOf;
      bool IsCut = false;
      auto Add = [&](unsigned Section) {
        if (NodeOf.size() < MaxObjects)
          NodeOf.try_emplace(Section, NodeOf.size());
        IsCut |= !NodeOf.contains(Section);
        return NodeOf.contains(Section);
      };
      for_each(Owned[Shown.Written->getName()], Add);
      for_each(Named[Shown.Written], Add);
      Drawing &Graph = newDrawing("pointers/" + Twine(Function));
      Graph.IsSideways = true;
      for (unsigned Node = 0; Node < NodeOf.size(); ++Node) {
        const Report::Section &Object = R.Sections[NodeOf.begin()[Node].first];
        Graph.Nodes.push_back(boxFor(Object.Rows.size()));
        for (unsigned Target : Object.Edges)
          if (Add(Target))
            Graph.Edges.push_back({Node, NodeOf[Target]});
      }
      Out.add("objects/" + Twine(Function), [&](json::OStream &Json) {
        Json.value(json::Object{{"sections", json::Array(NodeOf.keys())},
                                {"cut", IsCut}});
      });
    }
  }

  std::vector<const Function *> usersOf(const Report::Section &Global) const {
    StringRef Name = StringRef(Global.Name).split('@').second;
    Name.consume_back(", escaped");
    std::vector<const Function *> Found;
    auto Note = [&](const User *U) {
      if (const auto *I = dyn_cast<Instruction>(U))
        Found.push_back(I->getFunction());
    };
    if (const GlobalValue *G = Code.written().getNamedValue(Name))
      for (const User *U : G->users()) {
        Note(U);
        if (isa<ConstantExpr>(U))
          for_each(U->users(), Note);
      }
    return Found;
  }

  Page &Out;
  const Program &Code;
  ModuleAnalysisManager &AM;
  std::vector<StringRef> Names;
  SetVector<StringRef> Traced;
  std::vector<Drawing> Drawings;
  std::vector<std::string> DrawingNames;
};

} // namespace

void addAnalyses(Page &Out, const Program &Code) {
  withAnalyses(Code.target(), [&](ModuleAnalysisManager &AM) {
    Collector(Out, Code, AM).run();
  });
}

} // namespace fixopt::explore
