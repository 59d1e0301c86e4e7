// Printers for dominators, loops, temperatures and induction variables.
#include "fixopt/Analysis/Printers.h"

#include "fixopt/Analysis/Loop/Induction.h"
#include "fixopt/Analysis/Loop/Temperature.h"
#include "fixopt/Analysis/Solving.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;

namespace fixopt {

template <class Range>
static std::vector<std::string> blockNames(const Range &Blocks,
                                           const ControlFlow &Flow,
                                           const SourceNames &Names) {
  std::vector<std::string> Result;
  for (unsigned Block : Blocks)
    if (Block != NoNode)
      Result.push_back(Block == Flow.size() ? "<exit>"
                                            : Names.of(Flow.block(Block)));
  return Result;
}

static void crossCheckDominators(const ControlFlow &Flow) {
  constexpr unsigned MaxBlocks = 2000;
  if (!shouldVerify() || Flow.size() > MaxBlocks)
    return;
  for (auto [Block, Above] : enumerate(dominatorsByDataFlow(Flow.forward(), 0)))
    for (unsigned Other = 0; Other < Flow.size(); ++Other)
      if (Above[Other] != Flow.dominators().dominates(Other, Block))
        failVerification(
            "the dominator tree differs from the data-flow solution");
}

void reportDominators(Function &F, FunctionAnalysisManager &AM, Report &Out) {
  const ControlFlow &Flow = AM.getResult<ControlFlowAnalysis>(F);
  crossCheckDominators(Flow);
  SourceNames Names(F);
  Dominance After = postDominance(Flow.forward());
  Digraph Frontiers = Flow.dominators().frontiers(Flow.backward());
  for (unsigned Block = 0; Block < Flow.size(); ++Block) {
    unsigned Parent = Flow.dominators().parent(Block);
    Out.Sections.push_back(
        {Names.of(Flow.block(Block)),
         {{"dominator", blockNames(std::array{Parent}, Flow, Names)},
          {"post-dominator",
           blockNames(std::array{After.parent(Block)}, Flow, Names)},
          {"frontier", blockNames(Frontiers.successors(Block), Flow, Names)}},
         {},
         lineOf(*Flow.block(Block))});
    if (Parent != NoNode)
      Out.Sections[Parent].Edges.push_back(Block);
  }
}

static Report::Section sectionFor(const NaturalLoop &Loop,
                                  const SourceNames &Names,
                                  std::vector<Report::Row> Rows) {
  unsigned Line = lineOf(*Loop.header()->getTerminator());
  return {"loop " + Names.of(Loop.header()) +
              (Line ? " at line " + std::to_string(Line) : ""),
          std::move(Rows),
          {},
          Line};
}

/// A block is looked at, and listed, once for each loop around it.
static bool fitsEveryLoop(const ControlFlow &Flow, Report &Out) {
  constexpr uint64_t CellsPerInstruction = 200;
  uint64_t Visits = 0;
  for (auto [Index, Block] : enumerate(Flow.blocks()))
    Visits += Flow.loops().depth(Index) * Block->size();
  return fitsDenseBudget(Visits * CellsPerInstruction, Out);
}

void reportLoops(Function &F, FunctionAnalysisManager &AM, Report &Out) {
  const ControlFlow &Flow = AM.getResult<ControlFlowAnalysis>(F);
  if (!fitsEveryLoop(Flow, Out))
    return;
  const LoopForest &Loops = Flow.loops();
  SourceNames Names(F);
  DenseMap<unsigned, unsigned> SectionOf;
  for (unsigned Header : Loops.headers()) {
    NaturalLoop Loop(Flow, Header);
    auto Latches =
        make_filter_range(Flow.predecessors(Header), [&](unsigned B) {
          return Loops.contains(Header, B);
        });
    auto Exiting = make_filter_range(
        Loop.members(), [&](unsigned B) { return Loop.isExiting(B); });
    SectionOf[Header] = Out.Sections.size();
    if (Loops.parent(Header) != NoNode)
      Out.Sections[SectionOf.at(Loops.parent(Header))].Edges.push_back(
          Out.Sections.size());
    Out.Sections.push_back(sectionFor(
        Loop, Names,
        {{"depth", {std::to_string(Loops.depth(Header))}},
         {"parent", blockNames(std::array{Loops.parent(Header)}, Flow, Names)},
         {"blocks", blockNames(Loop.members(), Flow, Names)},
         {"latches", blockNames(Latches, Flow, Names)},
         {"exiting", blockNames(Exiting, Flow, Names)}}));
  }
  for (const std::vector<unsigned> &Region :
       findIrreducibleRegions(Flow.forward(), Flow.dominators()))
    Out.Sections.push_back(
        {"irreducible region", {{"blocks", blockNames(Region, Flow, Names)}}});
}

void reportTemperature(Function &F, FunctionAnalysisManager &AM, Report &Out) {
  const ControlFlow &Flow = AM.getResult<ControlFlowAnalysis>(F);
  Temperature Heat(Flow);
  Out.addBlocks(Flow, SourceNames(F));
  for (auto [Block, Section] : enumerate(Out.Sections)) {
    Section.Rows.push_back({"runs", {formatv("{0:F3}", Heat.of(Block)).str()}});
    if (Heat.isCold(Block))
      Section.Rows.back().Facts.emplace_back("cold");
  }
}

namespace {

class InductionPrinter {
public:
  InductionPrinter(NaturalLoop Loop, const SlotValues &Slots,
                   const SourceNames &Names)
      : Loop(Loop), Slots(Slots), Names(Names), Values(Loop, &Slots) {}

  Report::Section print() {
    Report::Section Section =
        sectionFor(Loop, Names, {{"trip count", tripCounts()}});
    SmallPtrSet<const Value *, 8> Shown;
    for (BasicBlock *Block : Loop.blocks())
      for (Instruction &I : *Block) {
        // Among slots, temporaries are noise: show counters and what is stored.
        Value *V = Slots.slots().empty() || Values.isCounter(&I)
                       ? Values.resolve(&I)
                       : nullptr;
        std::string Name = V ? nameOf(V) : "";
        if (isa<StoreInst>(I) && Slots.definitionOf(I) != NoNode) {
          V = I.getOperand(0);
          Name = Names.of(I.getOperand(1)) + "@" +
                 (lineOf(I) ? std::to_string(lineOf(I)) : Names.of(Block));
        }
        std::optional<Evolution> Table =
            V ? Values.evolutionOf(V) : std::nullopt;
        if (Table && Table->size() > 1 &&
            Shown.insert(isa<StoreInst>(I) ? &I : V).second)
          Section.Rows.push_back(
              {Name,
               describe(*Table,
                        arithmeticWidth(V->getType(), I.getDataLayout())),
               lineOf(I)});
      }
    return Section;
  }

private:
  static constexpr unsigned Trip = ~0U;

  std::string nameOf(const Value *V) const {
    const auto *Load = dyn_cast<LoadInst>(V);
    if (Load && Slots.definitionOf(*Load) != NoNode)
      return Names.of(Load->getPointerOperand());
    if (isa<Argument>(V) && V->hasOneUse() && isa<StoreInst>(V->user_back()) &&
        Slots.definitionOf(*cast<StoreInst>(V->user_back())) != NoNode)
      return Names.of(V->user_back()->getOperand(1));
    return Names.of(V);
  }

  std::string text(const Polynomial &P) const {
    return P.toString([&](unsigned Symbol) {
      return Symbol == Trip ? "#" : nameOf(Values.symbol(Symbol).V);
    });
  }

  /// The polynomial in the trip number #, and the table of differences.
  std::vector<std::string> describe(const Evolution &Table,
                                    unsigned Width) const {
    constexpr size_t MaxDegreeShown = 12;
    std::vector<std::string> Differences;
    Polynomial Scaled, Falling = 1;
    int64_t Divisor = 1;
    for (auto [Order, Entry] : enumerate(Table)) {
      Differences.push_back(text(Entry.truncated(Width)));
      if (Order > MaxDegreeShown)
        continue;
      int64_t Factor = std::max<int64_t>(Order, 1);
      Scaled = Scaled * Factor + Entry.truncated(Width) * Falling;
      Divisor *= Factor;
      Falling = Falling * (Polynomial::symbol(Trip) - Order);
    }
    std::string Steps = "differences [" + join(Differences, "; ") + "]";
    if (Table.size() > MaxDegreeShown + 1)
      return {Steps};
    int64_t Common = Divisor;
    for (const Polynomial::Term &T : Scaled.terms())
      Common = std::gcd<uint64_t>(Common, AbsoluteValue(T.second));
    Polynomial Reduced;
    for (const Polynomial::Term &T : Scaled.terms())
      Reduced = Reduced + Polynomial::of({T.first, T.second / Common});
    return {quotient(Reduced, Divisor / Common), Steps};
  }

  std::string quotient(const Polynomial &P, uint64_t Divisor) const {
    return Divisor == 1 ? text(P)
                        : "(" + text(P) + ") / " + std::to_string(Divisor);
  }

  /// How often the body starts: a test at the bottom adds the first trip.
  std::vector<std::string> tripCounts() {
    std::vector<std::string> Counts;
    SmallVector<BasicBlock *, 2> Exiting = Loop.exitingBlocks();
    for (BasicBlock *Block : Exiting) {
      std::optional<ExitCount> Exit = Values.exitCount(Block);
      if (!Exit)
        continue;
      int64_t First = Block == Loop.latch(), Stride = AbsoluteValue(Exit->Step);
      Polynomial Distance =
          (Exit->End - Exit->Start) * (Exit->Step < 0 ? -1 : 1) +
          First * Stride;
      std::string Count;
      if (Exit->Constant)
        Count = std::to_string(*Exit->Constant + First);
      else if (Exit->Predicate == CmpInst::ICMP_NE)
        Count = quotient(Distance, Stride);
      else
        Count =
            "max(" + std::to_string(First) + ", " +
            quotient(Distance +
                         (Stride - CmpInst::isStrictPredicate(Exit->Predicate)),
                     Stride) +
            ")";
      Counts.push_back((Exiting.size() > 1 ? "at most " : "") + Count);
    }
    return Counts.empty() ? std::vector<std::string>{"unknown"} : Counts;
  }

  NaturalLoop Loop;
  const SlotValues &Slots;
  const SourceNames &Names;
  Induction Values;
};

} // namespace

void reportInduction(Function &F, FunctionAnalysisManager &AM, Report &Out) {
  const ControlFlow &Flow = AM.getResult<ControlFlowAnalysis>(F);
  if (!fitsEveryLoop(Flow, Out))
    return;
  SlotValues Slots(Flow);
  SourceNames Names(F);
  for (unsigned Header : Flow.loops().headers())
    Out.Sections.push_back(
        InductionPrinter({Flow, Header}, Slots, Names).print());
}

} // namespace fixopt
