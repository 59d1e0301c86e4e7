// The printer of dependences.
#include "fixopt/Analysis/Printers.h"

#include "fixopt/Analysis/Nest/Dependences.h"
#include "fixopt/Analysis/Nest/Lifting.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Analysis/AliasAnalysis.h"

using namespace llvm;

namespace fixopt {

static void describe(const Nest &N, const SourceNames &Source,
                     Report::Section &Section) {
  NestNames Names(N, Source);
  for (const Dependence &D : findDependences(N)) {
    std::vector<std::string> Texts;
    for (std::optional<int64_t> Known : distancesOf(N, D))
      Texts.push_back(Known ? std::to_string(*Known) : "*");
    const Instruction *Sink =
        N.accessesOf(N.Statements[D.Sink])[D.SinkAccess]->Origin;
    Section.Rows.push_back({Names.of(D),
                            {"direction " + Names.directionsOf(D),
                             "distance (" + join(Texts, ", ") + ")"},
                            Sink ? lineOf(*Sink) : 0});
  }
  Report::Row Assumed{"assumes"};
  for (const Polynomial &P : N.Assumptions)
    if (isInt<32>(P.constantTerm()))
      Assumed.Facts.push_back(Names.of(P) + " >= 0");
  for (auto [A, B] : concat<const std::pair<unsigned, unsigned>>(
           N.Disjoint, N.DisjointByType))
    Assumed.Facts.push_back(Source.of(N.Arrays[A].Base) + " apart from " +
                            Source.of(N.Arrays[B].Base));
  Section.Rows.push_back(Assumed);
}

void reportDependences(Function &F, FunctionAnalysisManager &AM, Report &Out) {
  const ControlFlow &Flow = AM.getResult<ControlFlowAnalysis>(F);
  Dominance After = postDominance(Flow.forward());
  SourceNames Names(F);
  BitVector Covered(Flow.size());
  for (unsigned Header : Flow.loops().headers()) {
    if (Covered[Header])
      continue;
    NaturalLoop Loop(Flow, Header);
    unsigned Line = lineOf(Loop.header()->back());
    Out.Sections.push_back(
        {"nest " + Names.of(Loop.header()) +
             (Line ? " at line " + std::to_string(Line) : ""),
         {},
         {},
         Line});
    auto Lifted = liftNest(Loop, After, AM.getResult<AAManager>(F));
    if (const auto *Failure = std::get_if<Refusal>(&Lifted)) {
      Out.Sections.back().Rows.push_back(
          {"no model", {Failure->Why}, lineOf(*Failure->At)});
      continue;
    }
    describe(std::get<Nest>(Lifted), Names, Out.Sections.back());
    for (unsigned Member : Loop.members())
      Covered.set(Member);
  }
}

} // namespace fixopt
