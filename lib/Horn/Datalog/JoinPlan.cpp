#include "JoinPlan.h"

namespace fixopt::horn {
namespace {

/// Orders a rule's literals: filters as soon as they can run, and otherwise the
/// one with the most known columns.
class JoinPlanner {
public:
  JoinPlanner(const TermStore &Terms, std::deque<Relation> &Relations,
              const Rule &R)
      : Terms(Terms), Relations(Relations), R(R), Plan{&R} {
    for (Term Argument : Terms.arguments(R.Head))
      ++Uses[Argument];
    for (const RuleLiteral &L : R.Body)
      for (Term Argument : Terms.arguments(L.Atom)) {
        ++Uses[Argument];
        if (L.Kind == RuleLiteral::Positive)
          Bindable.insert(Argument);
      }
  }

  JoinPlan run(const RuleLiteral *Recent,
               function_ref<bool(const RuleLiteral &)> IsRecursive) {
    std::vector<const RuleLiteral *> Left;
    for (const RuleLiteral &L : R.Body)
      if (&L != Recent)
        Left.push_back(&L);
    if (Recent)
      addStep(*Recent, JoinStep::Recent);
    while (!Left.empty()) {
      auto Best = llvm::max_element(
          Left, [&](auto *A, auto *B) { return merit(*A) < merit(*B); });
      addStep(**Best, Recent && *Best < Recent && IsRecursive(**Best)
                          ? JoinStep::Earlier
                          : JoinStep::All);
      Left.erase(Best);
    }
    for (Term Argument : Terms.arguments(R.Head))
      Plan.Head.push_back(registerOf(Argument));
    return std::move(Plan);
  }

private:
  bool isKnown(Term T) const {
    return Terms.isGround(T) || Numbers.contains(T);
  }

  int merit(const RuleLiteral &L) const {
    ArrayRef<Term> Arguments = Terms.arguments(L.Atom);
    if (llvm::all_of(Arguments, [&](Term T) {
          return isKnown(T) || !Bindable.contains(T);
        }))
      return L.Kind == RuleLiteral::Test ? (isGuarded(L) ? INT_MAX - 1 : -1)
                                         : INT_MAX;
    if (L.Kind != RuleLiteral::Positive)
      return -1;
    return llvm::count_if(Arguments, [&](Term T) { return isKnown(T); });
  }

  /// Arithmetic on a non-number is an error, so it waits for all before it.
  bool isGuarded(const RuleLiteral &Test) const {
    return !findComparison(Terms.name(Test.Atom))->Arithmetic ||
           llvm::count_if(Plan.Steps, [&](const JoinStep &Step) {
             return Step.Literal < &Test;
           }) == &Test - R.Body.data();
  }

  unsigned registerOf(Term T) {
    auto [Entry, IsNew] = Numbers.try_emplace(T, Plan.Registers.size());
    if (IsNew)
      Plan.Registers.push_back(T);
    return Entry->second;
  }

  void addStep(const RuleLiteral &L, JoinStep::Rows Range) {
    JoinStep Step{&L, Range};
    ArrayRef<Term> Arguments = Terms.arguments(L.Atom);
    if (L.Kind == RuleLiteral::Test) {
      Step.Test = *findComparison(Terms.name(L.Atom));
      Step.Key = {registerOf(Arguments[0]), registerOf(Arguments[1])};
      return Plan.Steps.push_back(std::move(Step));
    }
    Step.Source = &Relations[L.Pred];
    SmallVector<unsigned, 4> Keyed;
    for (auto [I, T] : llvm::enumerate(Arguments))
      if (isKnown(T) && Range != JoinStep::Recent)
        Keyed.push_back(I);
    if (!Keyed.empty())
      Step.Index = &Step.Source->index(Keyed);
    Step.StopsAtFirst = true;
    SmallVector<Term> Own;
    for (auto [I, T] : llvm::enumerate(Arguments)) {
      bool Known = isKnown(T);
      Step.StopsAtFirst &= Known || Uses.lookup(T) == 1;
      if (!Known && L.Kind == RuleLiteral::Negative)
        Own.push_back(T);
      if (llvm::is_contained(Keyed, I))
        Step.Key.push_back(registerOf(T));
      else
        Step.Columns.push_back({unsigned(I), registerOf(T), Known});
    }
    for (Term T : Own)
      Numbers.erase(T);
    Plan.Steps.push_back(std::move(Step));
  }

  const TermStore &Terms;
  std::deque<Relation> &Relations;
  const Rule &R;
  JoinPlan Plan;
  DenseMap<Term, unsigned> Numbers, Uses;
  llvm::DenseSet<Term> Bindable;
};

} // namespace

JoinPlan planJoin(const TermStore &Terms, std::deque<Relation> &Relations,
                  const Rule &R, const RuleLiteral *Recent,
                  function_ref<bool(const RuleLiteral &)> IsRecursive) {
  return JoinPlanner(Terms, Relations, R).run(Recent, IsRecursive);
}

} // namespace fixopt::horn
