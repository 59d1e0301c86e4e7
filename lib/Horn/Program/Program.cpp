#include "Linker.h"

#include "fixopt/Solver/GraphOrders.h"

namespace fixopt::horn {

void Goal::forEach(function_ref<void(const Goal &)> Visit) const {
  Visit(*this);
  for (const Goal &Part : Parts)
    Part.forEach(Visit);
}

Program::Program() { Link = std::make_unique<Linker>(*this); }
Program::~Program() = default;

Expected<std::unique_ptr<Program>> Program::load(std::vector<TextFile> Files) {
  std::unique_ptr<Program> Result(new Program);
  for (TextFile &File : Files)
    if (Error Failure =
            Result->Link->read(Result->Files.emplace_back(std::move(File))))
      return Failure;
  if (Error Failure = Result->Link->resolve())
    return Failure;
  return Result;
}

Expected<unsigned> Program::addGoal(StringRef Origin, StringRef Text) {
  return Link->addGoal(Origin, Text);
}

Expected<unsigned> Program::addModes(StringRef Origin, StringRef Text) {
  return Link->addModes(Origin, Text);
}

unsigned Program::addDefaultEntry() { return Link->addDefaultEntry(); }

std::optional<unsigned> Program::find(Symbol Name) const {
  auto Found = Numbers.find(Name);
  if (Found == Numbers.end())
    return std::nullopt;
  return Found->second;
}

std::string Program::indicator(Symbol Name) const {
  const SymbolInfo &Info = Terms.info(Name);
  return formatAtom(Info.Name) + "/" + std::to_string(Info.Arity);
}

std::string Program::key(unsigned Index) const {
  const SymbolInfo &Info = Terms.info(Predicates[Index].Name);
  return (Info.Name + "/" + Twine(Info.Arity)).str();
}

BitVector Program::reachableFrom(ArrayRef<unsigned> Roots) const {
  std::vector<Digraph::Edge> Calls;
  for (unsigned Caller = 0; Caller != Predicates.size(); ++Caller)
    for (const Clause &C : Predicates[Caller].Clauses)
      C.Body.forEach([&](const Goal &G) {
        if (G.Kind == Goal::Call)
          Calls.emplace_back(Caller, G.Callee);
      });
  DepthFirstForest Forest(Digraph(Predicates.size(), Calls), Roots);
  BitVector Reached(Predicates.size());
  for (unsigned Index : Forest.preorder())
    Reached.set(Index);
  return Reached;
}

void Program::warn(const TextFile &File, size_t Offset, const Twine &Message) {
  std::string Text = (File.place(Offset) + ": warning: " + Message).str();
  if (Warnings.empty() || Warnings.back() != Text)
    Warnings.push_back(std::move(Text));
}

} // namespace fixopt::horn
