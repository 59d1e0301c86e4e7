// The printers of dependences: as direction vectors, and as relations.
#include "fixopt/Analysis/Printers.h"

#include "Dependence/Relations.h"

#include "fixopt/Analysis/Nest/Lifting.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Analysis/AliasAnalysis.h"

using namespace llvm;

namespace fixopt {

/// A row about \p D, at the line of its sink.
static Report::Row rowFor(const Nest &N, const NestNames &Names,
                          const Dependence &D, std::vector<std::string> Facts) {
  const Instruction *Sink =
      N.accessesOf(N.Statements[D.Sink])[D.SinkAccess]->Origin;
  return {Names.of(D), std::move(Facts), Sink ? lineOf(*Sink) : 0};
}

static std::string distanceText(ArrayRef<std::optional<int64_t>> Distances) {
  std::vector<std::string> Texts;
  for (std::optional<int64_t> Known : Distances)
    Texts.push_back(Known ? std::to_string(*Known) : "*");
  return "distance (" + join(Texts, ", ") + ")";
}

static void listDirections(const Nest &N, const NestNames &Names,
                           const DependenceRelations &Relations, Budget &Steps,
                           std::vector<Report::Row> &Rows) {
  std::optional<std::vector<Dependence>> All =
      splitByDirections(N, Relations, Steps);
  if (!All)
    return;
  for (const Dependence &D : *All) {
    if (Steps.isExhausted())
      return;
    Rows.push_back(rowFor(N, Names, D,
                          {"direction " + Names.directionsOf(D),
                           distanceText(distancesOf(N, D, Steps))}));
  }
}

/// A constraint of \p R, solved for its last counter, as in "i' >= i + 1". The
/// sink's counters have primes.
static std::string constraintText(const Nest &N, const NestNames &Names,
                                  const DependenceRelations &Relations,
                                  const DependenceRelation &R,
                                  const LinearRow &Row, bool IsEquality) {
  // The sink's counters get symbols of their own, after those of the nest.
  unsigned Primed = N.Symbols.size();
  SmallVector<Polynomial::Monomial, 16> Columns;
  for (unsigned Counter : N.Statements[R.Source].Counters)
    Columns.push_back({Counter});
  for (unsigned Counter : N.Statements[R.Sink].Counters)
    Columns.push_back({Primed + Counter});
  size_t Counters = Columns.size();
  Columns.append(Relations.Parameters);
  Columns.emplace_back();

  // The constraint is Subject + Rest = 0, or Subject + Rest >= 0.
  Polynomial Subject, Rest;
  for (auto [Column, Product, Factor] : enumerate(Columns, Row)) {
    if (Factor == 0)
      continue;
    if (abs(Factor) > INT64_MAX)
      return "a constraint with a number of more than 64 bits";
    bool IsNegated =
        Column < Counters && N.Symbols[Product.front() % Primed].IsNegated;
    Polynomial Term = Polynomial::of(
        {Product, IsNegated ? -int64_t(Factor) : int64_t(Factor)});
    if (Column < Counters || Subject.isZero())
      std::swap(Term, Subject);
    Rest = Rest + Term;
  }
  int Sign = Subject.isZero() || Subject.terms().front().second > 0 ? 1 : -1;
  auto NameOf = [&](unsigned Symbol) {
    return Names.ofCounter(Symbol % Primed) + (Symbol < Primed ? "" : "'");
  };
  return (Subject * Sign).toString(NameOf) +
         (IsEquality ? " = "
          : Sign > 0 ? " >= "
                     : " <= ") +
         (Rest * -Sign).toString(NameOf);
}

static void listRelations(const Nest &N, const NestNames &Names,
                          const DependenceRelations &Relations, Budget &Steps,
                          std::vector<Report::Row> &Rows) {
  constexpr unsigned StepsPerText = 10;
  for (const DependenceRelation &R : Relations.All) {
    std::vector<std::string> Facts{
        R.Level < R.Distances.size()
            ? "carried by " +
                  Names.ofCounter(N.Statements[R.Source].Counters[R.Level])
            : "loop-independent",
        distanceText(R.Distances)};
    if (R.IsReduction)
      Facts.emplace_back("reduction");
    for (const LinearRow &Row : R.Pairs.Equalities)
      Facts.push_back(constraintText(N, Names, Relations, R, Row, true));
    for (const LinearRow &Row : R.Pairs.Inequalities)
      Facts.push_back(constraintText(N, Names, Relations, R, Row, false));
    if (!Steps.spend(StepsPerText * Facts.size()))
      return;
    Rows.push_back(rowFor(
        N, Names, {R.What, R.Source, R.Sink, R.SourceAccess, R.SinkAccess},
        std::move(Facts)));
  }
}

/// Adds a row for each dependence, unless it exhausts its budget.
using Lister = decltype(&listRelations);

static void describe(const Nest &N, const SourceNames &Source, Lister List,
                     Report &Out) {
  // The budget counts cells of a table, which are cheaper than steps.
  constexpr unsigned CellsPerStep = 20;
  Budget Steps(Out.DenseBudget / CellsPerStep);
  Report::Section &Section = Out.Sections.back();
  NestNames Names(N, Source);
  if (std::optional<DependenceRelations> Relations = findRelations(N, Steps))
    List(N, Names, *Relations, Steps, Section.Rows);
  if (Steps.isExhausted()) {
    Section.Rows = {
        {"no model",
         {"it has too many dependences; raise -fixopt-dense-budget"},
         Section.Line}};
    return;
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

static void reportNests(Function &F, FunctionAnalysisManager &AM, Lister List,
                        Report &Out) {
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
    describe(std::get<Nest>(Lifted), Names, List, Out);
    for (unsigned Member : Loop.members())
      Covered.set(Member);
  }
}

void reportDependences(Function &F, FunctionAnalysisManager &AM, Report &Out) {
  reportNests(F, AM, listDirections, Out);
}

void reportDependenceRelations(Function &F, FunctionAnalysisManager &AM,
                               Report &Out) {
  reportNests(F, AM, listRelations, Out);
}

} // namespace fixopt
