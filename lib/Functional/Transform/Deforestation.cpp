// After simplification, a composition, a nested call and a pipeline all look
// alike: one combinator's result is bound by a let, and another takes it apart.
// If that is its only use, a rule replaces the second call and the first goes.
// The producer's work thereby moves down to the consumer.
#include "FusionRules.h"

#include "fixopt/Functional/Combinators.h"
#include "fixopt/Functional/Effects.h"
#include "fixopt/Functional/Optimizer.h"

using namespace llvm;

namespace fixopt::ml {
namespace {

class Deforester {
public:
  Deforester(Program &P, const Uses &Usages, const Effects &Known,
             function_ref<void(const FusionStep &)> Log)
      : P(P), Usages(Usages), Known(Known), Log(Log) {}

  bool run() {
    for (bool Late : {false, true}) {
      AllowsLate = Late;
      visit(P.Main);
      if (Changed)
        return true;
    }
    if (Log)
      for_each(Refusals, Log);
    return false;
  }

private:
  /// Statements that always run one after the other.
  struct Run {
    std::vector<EffectSet> Statements;
    DenseMap<const Variable *, size_t> Positions;
  };

  void visit(Expr *E) {
    Run Current;
    while (E->isLet() || E->Cases.size() == 1) {
      for (auto [Var, Value] : E->Bindings)
        if (!Var->Pinned)
          statement(*Value, Var, Current);
      E = E->isLet() ? E->Body : E->Cases[0].Body;
    }
    statement(*E, nullptr, Current);
  }

  void statement(Expr &E, const Variable *Name, Run &Current) {
    Current.Positions[Name] = Current.Statements.size();
    Current.Statements.push_back(Known.of(&E));
    if (const Combinator *Consumer = combinatorCalled(E))
      return consider(E, *Consumer, Current);
    if (E.isLet())
      return visit(&E);
    forEachChild(E, [&](Expr *Child) { visit(Child); });
  }

  /// Why the producer of \p List cannot move to the end of \p Current.
  StringRef obstacleToMoving(const Variable *List, const Run &Current) const {
    static constexpr size_t MaxDistance = 1000;
    if (Usages[List].Count != 1)
      return "it is used more than once";
    if (Usages[List].IsRepeated)
      return "it is used inside a function";
    EffectSet Moved = Known.of(Usages[List].Definition);
    if (!Moved)
      return "";
    auto From = Current.Positions.find(List);
    if (From == Current.Positions.end())
      return "the producer has effects, and the consumer may not run";
    ArrayRef<EffectSet> Between =
        ArrayRef(Current.Statements).drop_front(From->second + 1).drop_back();
    if (Between.size() > MaxDistance || !all_of(Between, [&](EffectSet Other) {
          return commute(Moved, Other);
        }))
      return "the producer's effects cannot move past what comes between";
    return "";
  }

  void consider(Expr &Call, const Combinator &Consumer, Run &Current) {
    const Variable *List = Call.arguments()[Consumer.Consumed].Var;
    Expr *Source = Usages[List].Definition;
    const Combinator *Producer = Source ? combinatorCalled(*Source) : nullptr;
    if (!Producer || Consumer.Short == "append")
      return;
    FusionStep Step{Consumer.Short, Producer->Short, List,
                    obstacleToMoving(List, Current)};
    if (Step.Obstacle.empty()) {
      Step.Obstacle = "there is no rule";
      for (const FusionRule &Rule : allFusionRules()) {
        if (Rule.Consumer != Consumer.Short ||
            Rule.Producer != Producer->Short ||
            (Rule.Properties & FusionRule::Late && !AllowsLate))
          continue;
        Step.Obstacle = "their effects would show the change of order";
        if (!Rule.allows(Known.of(Source), Known.of(&Call)))
          continue;
        Current.Statements.back() |= Known.of(Source);
        rewrite(Call, Consumer, *Source, Rule);
        Step.Obstacle = "";
        if (Log)
          Log(Step);
        return;
      }
    }
    if (AllowsLate)
      Refusals.push_back(Step);
  }

  void rewrite(Expr &Call, const Combinator &Consumer, Expr &Source,
               const FusionRule &Rule) {
    SmallVector<Atom> Arguments(Call.arguments());
    Arguments.erase(Arguments.begin() + Consumer.Consumed);
    append_range(Arguments, Source.arguments());
    const Variable *Template = P.Library.at(Rule.replacement());
    Variable *Copy = P.variableLike(*Template);
    Call = *P.let(Copy, P.clone(Usages[Template].Definition),
                  P.apply(Copy, Arguments));
    Source = *P.value(P.unit());
    Changed = true;
  }

  Program &P;
  const Uses &Usages;
  const Effects &Known;
  function_ref<void(const FusionStep &)> Log;
  std::vector<FusionStep> Refusals;
  bool AllowsLate = false, Changed = false;
};

} // namespace

void pinCombinators(Program &P, bool Pinned) {
  for (const Combinator &Each : allCombinators())
    P.Library.at(Each.Name.str())->Pinned = Pinned;
  for (const FusionRule &Rule : allFusionRules())
    P.Library.at(Rule.replacement())->Pinned = Pinned;
}

bool deforest(Program &P, const Uses &Usages, const Effects &Known,
              function_ref<void(const FusionStep &)> Log) {
  return Deforester(P, Usages, Known, Log).run();
}

} // namespace fixopt::ml
