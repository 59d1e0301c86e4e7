// After simplification, a composition, a nested call and a pipeline all look
// alike: one combinator's result is bound by a let, and another takes it apart.
// If that is its only use, a rule replaces the second call and the first goes.
// The producer's work thereby moves down to the consumer.
#include "Builders.h"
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

  /// The rules that are allowed in this round for a pair of short names.
  SmallVector<FusionRule> rulesFor(StringRef Consumer,
                                   StringRef Producer) const {
    return to_vector(
        make_filter_range(allFusionRules(), [&](const FusionRule &Rule) {
          return Rule.Consumer == Consumer && Rule.Producer == Producer &&
                 (AllowsLate || !(Rule.Properties & FusionRule::Late));
        }));
  }

  void consider(Expr &Call, const Combinator &Consumer, Run &Current) {
    const Variable *List = Call.arguments()[Consumer.Consumed].Var;
    Expr *Source = Usages[List].Definition;
    if (!Source || Consumer.Short == "append")
      return;
    const Combinator *Producer = combinatorCalled(*Source);
    SmallVector<FusionRule> Rules;
    if (Producer) {
      Rules = rulesFor(Consumer.Short, Producer->Short);
    } else {
      BuilderKind Kind = AllowsLate && Consumer.Short == "foldl"
                             ? classifyBuilder(*Source, Usages)
                             : BuilderKind::None;
      if (Kind == BuilderKind::None)
        return;
      Rules.push_back({"foldl", "",
                       Kind == BuilderKind::Backwards
                           ? FusionRule::ReordersProducer
                           : FusionRule::InOrder});
    }
    FusionStep Step{Consumer.Short,
                    Producer ? StringRef(Producer->Short)
                             : Source->callee()->Name,
                    List, obstacleToMoving(List, Current)};
    EffectSet Moved = Known.of(Source);
    const FusionRule *Chosen = find_if(Rules, [&](const FusionRule &Rule) {
      return Rule.allows(Moved, Known.of(&Call));
    });
    if (Step.Obstacle.empty() && Chosen == Rules.end())
      Step.Obstacle = Rules.empty()
                          ? "there is no rule"
                          : "their effects would show the change of order";
    if (!Step.Obstacle.empty()) {
      if (AllowsLate)
        Refusals.push_back(Step);
      return;
    }

    Current.Statements.back() |= Moved;
    Call = Producer ? *instantiate(*Chosen, Call, Consumer, *Source)
                    : *foldOverBuilder(P, Usages, *Source, Call.arguments()[0],
                                       Call.arguments()[1], Moved & Diverges);
    *Source = *P.value(P.unit());
    Changed = true;
    if (Log)
      Log(Step);
  }

  Expr *instantiate(const FusionRule &Rule, const Expr &Call,
                    const Combinator &Consumer, const Expr &Source) {
    SmallVector<Atom> Arguments(Call.arguments());
    Arguments.erase(Arguments.begin() + Consumer.Consumed);
    append_range(Arguments, Source.arguments());
    const Variable *Template = P.Library.at(Rule.replacement());
    Variable *Copy = P.variableLike(*Template);
    return P.let(Copy, P.clone(Usages[Template].Definition),
                 P.apply(Copy, Arguments));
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
