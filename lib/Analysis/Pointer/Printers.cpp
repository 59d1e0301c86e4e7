// Printers for points-to sets, escaping and the call graph.
#include "fixopt/Analysis/Printers.h"

#include "fixopt/Analysis/Pointer/Escape.h"
#include "fixopt/Analysis/Pointer/PointsToCache.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/IR/InstIterator.h"

using namespace llvm;

namespace fixopt {
namespace {

/// Names objects as in "@table", "main.x" and "main.malloc@12".
class ObjectNames {
public:
  ObjectNames(Module &M, const PointsTo &Facts)
      : Facts(Facts), Names(Facts.objects().size(), "unknown") {
    for (GlobalObject &G : M.global_objects())
      name(G, "@" + G.getName());
    for (Function &F : M) {
      if (F.isDeclaration())
        continue;
      SourceNames Locals(F);
      for (Argument &Parameter : F.args())
        name(Parameter, F.getName() + "." + Locals.of(&Parameter));
      for (Instruction &I : instructions(F)) {
        if (Facts.objectAt(&I) == NoNode)
          continue;
        Places[Facts.objectAt(&I)] = {F.getName(), Locals.declarationOf(I)};
        auto *Call = dyn_cast<CallBase>(&I);
        name(I, F.getName() + "." +
                    (Call && lineOf(I)
                         ? Call->getCalledOperand()->getName().str() + "@" +
                               std::to_string(lineOf(I))
                         : Locals.of(&I)));
      }
    }
  }

  std::string of(Location Where) const {
    std::string Text = Names[Where.Object];
    if (Where.Offset || Where.Span)
      Text +=
          "+" + std::to_string(Where.Offset) +
          (Where.Span ? ".." + std::to_string(Where.Offset + Where.Span) : "");
    return Text +
           (Where.Stride > 1 ? "+" + std::to_string(Where.Stride) + "n" : "");
  }

  std::vector<std::string> of(SetId Set) const {
    std::vector<std::string> Result;
    for (Location Where : Facts.locations(Set))
      Result.push_back(of(Where));
    sort(Result);
    return Result;
  }

  /// The function and line of what is not global.
  std::pair<StringRef, unsigned> placeOf(unsigned Object) const {
    return Places.lookup(Object);
  }

private:
  void name(const Value &Site, const Twine &Text) {
    if (unsigned Object = Facts.objectAt(&Site); Object != NoNode)
      if (unsigned Earlier = Uses[Names[Object] = Text.str()]++)
        Names[Object] += "#" + std::to_string(Earlier + 1);
  }

  const PointsTo &Facts;
  std::vector<std::string> Names;
  StringMap<unsigned> Uses;
  DenseMap<unsigned, std::pair<StringRef, unsigned>> Places;
};

} // namespace

static Report::Section describePointers(Function &F, const PointsTo &Facts,
                                        const Effects &Calls,
                                        const ObjectNames &Objects) {
  SourceNames Names(F);
  auto Section = Report::Section::about(F, "function " + F.getName().str());
  for (Argument &Parameter : F.args())
    if (Parameter.getType()->isPointerTy())
      Section.Rows.push_back(
          {Names.of(&Parameter), Objects.of(Facts.targetsOf(&Parameter))});
  for (Instruction &I : instructions(F)) {
    if (!I.getType()->isPointerTy() || isa<AllocaInst>(I))
      continue;
    // The load of a variable shows what the variable holds at that line.
    bool IsVariable = isa<LoadInst>(I) &&
                      Names.isSourceVariable(I.getOperand(0)) && lineOf(I);
    Section.Rows.push_back({IsVariable ? Names.of(I.getOperand(0)) + "@" +
                                             std::to_string(lineOf(I))
                                       : Names.of(&I),
                            Objects.of(Facts.targetsOf(&I)), lineOf(I)});
  }
  Effects::Summary Sum = Calls.of(F);
  for (auto [Label, Set] :
       {std::pair("writes", Sum.Written), std::pair("reads", Sum.Read)})
    Section.Rows.push_back({Label, Sum.IsOpaque
                                       ? std::vector<std::string>{"anything"}
                                       : Objects.of(Set)});
  return Section;
}

/// By object, where the program loads or stores a value as a pointer.
static std::vector<SmallVector<Location, 1>>
findPointerAccesses(Module &M, const PointsTo &Facts) {
  std::vector<SmallVector<Location, 1>> Accesses(Facts.objects().size());
  DenseSet<unsigned> Seen;
  for (Function &F : M)
    for (Instruction &I : instructions(F))
      if (isa<LoadInst, StoreInst>(I) && getLoadStoreType(&I)->isPointerTy())
        for (unsigned Member :
             Facts.members(Facts.targetsOf(getLoadStorePointerOperand(&I))))
          if (Seen.insert(Member).second)
            Accesses[Facts.location(Member).Object].push_back(
                Facts.location(Member));
  return Accesses;
}

void reportPointsTo(Module &M, ModuleAnalysisManager &, Report &Out) {
  PointerFacts All(M, chosenPointsTo());
  const PointsTo &Facts = *All.Targets;
  ObjectNames Names(M, Facts);
  if (Facts.kind() != chosenPointsTo())
    Out.Sections.push_back(
        {"fell back to steensgaard; raise -fixopt-points-to-budget"});

  // The objects that hold pointers or are pointed to make a graph.
  DenseMap<unsigned, unsigned> SectionOf;
  auto Find = [&](unsigned Object) {
    auto [It, IsNew] = SectionOf.try_emplace(Object, Out.Sections.size());
    if (IsNew)
      Out.Sections.push_back(
          {"object " + Names.of(Location{Object}) +
               (Object && Facts.hasEscaped(Object) ? ", escaped" : ""),
           {},
           {},
           Names.placeOf(Object).second,
           Names.placeOf(Object).first.str()});
    return It->second;
  };
  auto PointerAccesses = findPointerAccesses(M, Facts);
  for (unsigned Object = 1; Object < Facts.objects().size(); ++Object)
    for (const PointsTo::Field &Part : Facts.fieldsOf(Object)) {
      // Any number could be an address, which is no news.
      if (Part.Targets == Facts.sets().single(PointsTo::UnknownLocation) &&
          none_of(PointerAccesses[Object], [&](Location Access) {
            return Access.overlaps(1, Part.Where, 1);
          }))
        continue;
      unsigned Own = Find(Object);
      Out.Sections[Own].Rows.push_back(
          {Names.of(Part.Where), Names.of(Part.Targets)});
      for (Location Target : Facts.locations(Part.Targets))
        if (unsigned Other = Find(Target.Object);
            !is_contained(Out.Sections[Own].Edges, Other))
          Out.Sections[Own].Edges.push_back(Other);
    }
  for (Function &F : M)
    if (!F.isDeclaration())
      Out.Sections.push_back(describePointers(F, Facts, All.Calls, Names));
}

void reportEscapes(Module &M, ModuleAnalysisManager &, Report &Out) {
  std::unique_ptr<PointsTo> Facts = PointsTo::compute(M, chosenPointsTo());
  ObjectNames Names(M, *Facts);
  EscapeAnalysis Escapes(*Facts);
  for (Function &F : M) {
    if (F.isDeclaration())
      continue;
    ControlFlow Flow(F);
    auto Section = Report::Section::about(F, "function " + F.getName().str());
    for (Instruction &I : instructions(F))
      if (unsigned Object = Facts->objectAt(&I);
          Object != NoNode && isa<CallBase>(I))
        Section.Rows.push_back(
            {Names.of(Location{Object}),
             {describe(Escapes.fateOf(cast<CallBase>(I), Flow)).str()},
             lineOf(I)});
    if (!Section.Rows.empty())
      Out.Sections.push_back(std::move(Section));
  }
}

void reportCallGraph(Module &M, ModuleAnalysisManager &, Report &Out) {
  CallGraph Graph(M, PointsTo::compute(M, chosenPointsTo()).get());
  for (auto [Index, F] : enumerate(Graph.functions())) {
    Report::Row Callees{"calls"};
    for (unsigned Callee : Graph.calls().successors(Index))
      Callees.Facts.push_back(Graph.functions()[Callee]->getName().str());
    if (Graph.callsUnknown(Index))
      Callees.Facts.emplace_back("unknown");
    Out.Sections.push_back(Report::Section::about(
        *F, F->getName().str() + (Graph.isRecursive(*F) ? ", recursive" : "")));
    Out.Sections.back().Rows = {Callees};
    Out.Sections.back().Edges = Graph.calls().successors(Index);
  }
}

} // namespace fixopt
