#include "fixopt/Analysis/Report.h"

#include "fixopt/Analysis/Printers.h"
#include "llvm/IR/DebugInfoMetadata.h"
#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;

namespace fixopt {

static cl::opt<unsigned> TraceSteps(
    "fixopt-trace", cl::value_desc("steps"),
    cl::desc("Printers add so many steps of each of the solver's strategies"));

unsigned chosenTraceSteps() { return TraceSteps; }

static cl::opt<unsigned> DenseBudget(
    "fixopt-dense-budget", cl::init(200'000'000),
    cl::desc("Instructions times facts that a printer may take on"));

unsigned chosenDenseBudget() { return DenseBudget; }

bool fitsDenseBudget(uint64_t Cells, Report &Out) {
  if (Cells > Out.DenseBudget)
    Out.Refusal = "the function is too large; raise -fixopt-dense-budget";
  return Cells <= Out.DenseBudget;
}

/// A jump or a marker carries the line of the statement around it.
static unsigned ownLineOf(const Instruction &I) {
  const auto *Jump = dyn_cast<BranchInst>(&I);
  return isa<PHINode, LifetimeIntrinsic>(I) || (Jump && Jump->isUnconditional())
             ? 0
             : lineOf(I);
}

unsigned lineOf(const BasicBlock &Block) {
  for (const Instruction &I : Block)
    if (unsigned Line = ownLineOf(I))
      return Line;
  return lineOf(Block.back());
}

Report::Section Report::Section::about(const Function &F, std::string Name) {
  return {std::move(Name),
          {},
          {},
          F.getSubprogram() ? F.getSubprogram()->getLine() : 0,
          F.getName().str()};
}

void Report::addBlocks(const ControlFlow &Flow, const SourceNames &Names) {
  for (unsigned Block = 0; Block < Flow.size(); ++Block)
    Sections.push_back({Names.of(Flow.block(Block)),
                        {},
                        Flow.successors(Block),
                        lineOf(*Flow.block(Block))});
}

void addBlockRows(
    Report::Section &Section, const BasicBlock &Block,
    function_ref<std::vector<std::string>(const Instruction *)> FactsBefore) {
  Section.Rows.push_back({"in", FactsBefore(&*Block.getFirstNonPHIIt())});
  unsigned Last = 0;
  for (const Instruction &I : Block)
    if (unsigned Line = ownLineOf(I); Line && Line != std::exchange(Last, Line))
      Section.Rows.push_back(
          {"line " + std::to_string(Line), FactsBefore(&I), Line});
  Section.Rows.push_back({"out", FactsBefore(nullptr)});
}

} // namespace fixopt
