// What the printers say about the code as it was written.
#include "Views.h"

#include "Layout.h"
#include "fixopt/Analysis/Printers.h"
#include "fixopt/Plugin/Plugin.h"
#include "fixopt/Transform/Passes.h"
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
  unsigned traceSteps() const {
    return chosenTraceSteps()
               ? chosenTraceSteps()
               : std::clamp<size_t>(6000 / Code.functions().size(), 20, 2000);
  }

  void addForFunctions(StringRef Name,
                       void (*Fill)(Function &, FunctionAnalysisManager &,
                                    Report &)) {
    std::vector<Report> Reports;
    for (auto [Index, Shown] : enumerate(Code.functions())) {
      Report R{Name.str(), Shown.Written->getName().str()};
      R.TraceSteps = traceSteps();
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
      // What globals hold is part of every function's view.
      for (unsigned Global : Owned[""])
        if (!R.Sections[Global].Edges.empty() &&
            uses(*Shown.Written, R.Sections[Global]))
          Add(Global);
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

  static bool uses(const Function &F, const Report::Section &Global) {
    StringRef Name = StringRef(Global.Name).split('@').second;
    Name.consume_back(", escaped");
    const GlobalValue *G = F.getParent()->getNamedValue(Name);
    auto IsHere = [&](const User *U) {
      return isa<Instruction>(U) && cast<Instruction>(U)->getFunction() == &F;
    };
    return G && any_of(G->users(), [&](const User *U) {
             return IsHere(U) ||
                    (isa<ConstantExpr>(U) && any_of(U->users(), IsHere));
           });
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
