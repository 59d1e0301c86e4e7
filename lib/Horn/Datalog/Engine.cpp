#include "JoinPlan.h"
#include "Program/OrderDerivation.h"

#include "llvm/ADT/SetVector.h"

#include <cmath>

namespace fixopt::horn {
namespace {

/// A join may try this many rows for each fact that the limit allows.
constexpr uint64_t TriesPerFact = 100;

class Engine {
public:
  Engine(Program &Prog, const Limits &Limit, bool KeepsReasons)
      : Prog(Prog), Terms(Prog.Terms), Limit(Limit),
        Facts(std::min<uint64_t>(Limit.MaxFacts, NoRow - 1)),
        Tries(llvm::SaturatingMultiply(Limit.MaxFacts, TriesPerFact)),
        Reasons(KeepsReasons ? Prog.Predicates.size() : 0) {
    while (Relations.size() != Prog.Predicates.size())
      Relations.emplace_back(Prog.arity(Relations.size()));
  }

  Error run(const RuleSet &Rules) {
    for (const std::vector<Rule> &Stratum : Rules.Strata)
      solve(Stratum);
    if (Failed)
      return Failed->File->error(Failed->Offset,
                                 Prog.format(NotANumber) +
                                     " is compared, but is not a number");
    if (Facts.isExhausted() || Tries.isExhausted())
      return overBudget("evaluation", Limit.MaxFacts,
                        "facts, or 100 times as many steps", "max-facts");
    return Error::success();
  }

  std::vector<DerivationStep> derive(unsigned Pred);

  std::deque<Relation> Relations;

private:
  using Fact = std::pair<unsigned, unsigned>;
  struct Reason {
    const Clause *By;
    SmallVector<Fact, 2> Premises;
  };

  bool hasStopped() const {
    return Failed || Facts.isExhausted() || Tries.isExhausted();
  }

  void solve(ArrayRef<Rule> Stratum) {
    llvm::SmallSetVector<unsigned, 4> Members;
    for (const Rule &R : Stratum)
      Members.insert(R.Pred);
    auto IsRecursive = [&](const RuleLiteral &L) {
      return L.Kind == RuleLiteral::Positive && Members.contains(L.Pred);
    };
    std::vector<JoinPlan> Plans;
    for (const Rule &R : Stratum) {
      if (R.Body.empty()) {
        record({&R}, Terms.arguments(R.Head).data());
      } else if (llvm::none_of(R.Body, IsRecursive)) {
        JoinPlan Once = planJoin(Terms, Relations, R, nullptr, IsRecursive);
        execute(Once);
      }
      for (const RuleLiteral &L : R.Body)
        if (IsRecursive(L))
          Plans.push_back(planJoin(Terms, Relations, R, &L, IsRecursive));
    }
    while (startRound(Members.getArrayRef()) && !hasStopped())
      for (JoinPlan &Plan : Plans)
        if (const Relation &First = *Plan.Steps[0].Source;
            First.RecentBegin != First.RecentEnd)
          execute(Plan);
  }

  /// False if the last round found nothing.
  bool startRound(ArrayRef<unsigned> Members) {
    bool Grew = false;
    for (unsigned Pred : Members) {
      Relation &R = Relations[Pred];
      R.RecentBegin = std::exchange(R.RecentEnd, R.Facts.Count);
      Grew |= R.RecentBegin != R.RecentEnd;
    }
    return Grew;
  }

  void execute(JoinPlan &Plan) {
    for (JoinStep &Step : Plan.Steps)
      if (Step.Index)
        Step.Index->catchUp(Step.Source->RecentEnd);
    join(Plan, 0);
  }

  const Term *gather(const JoinPlan &Plan, ArrayRef<unsigned> Registers) {
    Scratch.resize_for_overwrite(Registers.size());
    for (size_t I = 0; I != Registers.size(); ++I)
      Scratch[I] = Plan.Registers[Registers[I]];
    return Scratch.data();
  }

  void record(const JoinPlan &Plan, const Term *Row) {
    unsigned Pred = Plan.Source->Pred;
    if (!Relations[Pred].insert(Row) || !Facts.spend() || Reasons.empty())
      return;
    Reason &Why = Reasons[Pred].emplace_back(Reason{Plan.Source->Source});
    for (const RuleLiteral &L : Plan.Source->Body)
      for (const JoinStep &Step : Plan.Steps)
        if (Step.Literal == &L && L.Kind == RuleLiteral::Positive)
          Why.Premises.emplace_back(L.Pred, Step.CurrentRow);
  }

  bool passes(const JoinPlan &Plan, const JoinStep &Step) {
    Term A = Plan.Registers[Step.Key[0]], B = Plan.Registers[Step.Key[1]];
    constexpr unsigned Unequal = Comparison::Less | Comparison::Greater;
    unsigned Accepts = Step.Test.Accepts;
    if (!Step.Test.Arithmetic)
      return Accepts == Unequal || Accepts == Comparison::Equal
                 ? (A == B) == (Accepts == Comparison::Equal)
                 : Accepts & Comparison::of(Terms.compare(A, B), 0);
    std::optional<long double> X = Terms.numberValue(A),
                               Y = Terms.numberValue(B);
    if (!X || !Y) {
      Failed = Plan.Source->Source;
      NotANumber = X ? B : A;
      return false;
    }
    return std::isunordered(*X, *Y) ? Accepts == Unequal
                                    : Accepts & Comparison::of(*X, *Y);
  }

  static bool load(JoinPlan &Plan, JoinStep &Step, unsigned Row) {
    const Term *Cells = Step.Source->Facts.row(Row).data();
    for (const JoinStep::Column &C : Step.Columns)
      if (!C.IsKnown)
        Plan.Registers[C.Register] = Cells[C.Position];
      else if (Plan.Registers[C.Register] != Cells[C.Position])
        return false;
    Step.CurrentRow = Row;
    return true;
  }

  void join(JoinPlan &Plan, size_t Depth) {
    if (Depth == Plan.Steps.size())
      return record(Plan, gather(Plan, Plan.Head));
    JoinStep &Step = Plan.Steps[Depth];
    if (!Step.Source) {
      if (passes(Plan, Step) != Step.Literal->IsNegated)
        join(Plan, Depth + 1);
      return;
    }
    bool IsNegative = Step.Literal->Kind == RuleLiteral::Negative;
    unsigned End = Step.Range == JoinStep::Earlier ? Step.Source->RecentBegin
                                                   : Step.Source->RecentEnd;
    unsigned Row = Step.Index ? Step.Index->newest(gather(Plan, Step.Key))
                   : Step.Range == JoinStep::Recent ? Step.Source->RecentBegin
                                                    : 0;
    for (; Step.Index ? Row != NoRow : Row < End;
         Row = Step.Index ? Step.Index->older(Row) : Row + 1) {
      if (!Tries.spend() || hasStopped())
        return;
      if (Row >= End || !load(Plan, Step, Row))
        continue;
      if (!IsNegative)
        join(Plan, Depth + 1);
      if (IsNegative || Step.StopsAtFirst)
        return;
    }
    if (IsNegative)
      join(Plan, Depth + 1);
  }

  Program &Prog;
  TermStore &Terms;
  const Limits &Limit;
  Budget Facts, Tries;
  /// By predicate and row, if derivations are wanted.
  std::vector<std::vector<Reason>> Reasons;
  SmallVector<Term, 8> Scratch;
  const Clause *Failed = nullptr;
  Term NotANumber = NoTerm;
};

std::vector<DerivationStep> Engine::derive(unsigned Root) {
  if (!Relations[Root].Facts.Count)
    return {};
  return orderDerivation(
      Fact(Root, 0),
      [&](Fact F) { return ArrayRef(Reasons[F.first][F.second].Premises); },
      [&](Fact F) {
        auto [Pred, Row] = F;
        return DerivationStep{Pred,
                              Terms.make(Prog.Predicates[Pred].Name,
                                         Relations[Pred].Facts.row(Row)),
                              Reasons[Pred][Row].By};
      });
}

} // namespace

Expected<std::vector<FactTable>>
evaluateRules(Program &Prog, const RuleSet &Rules, const Limits &Limit) {
  Engine Evaluation(Prog, Limit, /*KeepsReasons=*/false);
  if (Error Failure = Evaluation.run(Rules))
    return Failure;
  std::vector<FactTable> Model;
  Model.reserve(Evaluation.Relations.size());
  for (Relation &R : Evaluation.Relations)
    Model.push_back(std::move(R.Facts));
  return Model;
}

Expected<std::vector<DerivationStep>> deriveFact(Program &Prog,
                                                 const RuleSet &Rules,
                                                 unsigned Pred,
                                                 const Limits &Limit) {
  Engine Evaluation(Prog, Limit, /*KeepsReasons=*/true);
  if (Error Failure = Evaluation.run(Rules))
    return Failure;
  return Evaluation.derive(Pred);
}

} // namespace fixopt::horn
