#include "fixopt/Functional/Strictness.h"

#include "fixopt/Solver/RecursiveSolver.h"

using namespace llvm;

namespace fixopt::ml {
namespace {

constexpr Definedness Nothing = Definedness::Nothing, Root = Definedness::Root,
                      All = Definedness::All;

class StrictnessConstraints {
public:
  using Lattice = DefinednessLattice;
  /// The variables that are less than fully defined, by position.
  using Environment = std::map<unsigned, Definedness>;

  StrictnessConstraints(const Program &P, const Uses &Usages,
                        StrictnessDomain Domain)
      : Usages(Usages), Domain(Domain), Positions(P.variableCount()) {
    // Of two variables in one scope, the outer one has the lower position.
    unsigned Next = 0;
    forEachNode(P.Main, [&](const Expr &E) {
      forEachBinder(E,
                    [&](const Variable *Var) { Positions[Var->Id] = Next++; });
    });
  }

  Unknown ask(const StrictnessQuestion &Question) {
    Environment Given;
    for (auto [Var, Level] : Question.Assumptions)
      assign(Given, Var, Level);
    return unknownFor(Question.Body, std::move(Given));
  }

  const Lattice &lattice() const { return Levels; }

  void evaluate(Unknown X, function_ref<Definedness(Unknown)> Read,
                Definedness &Out) {
    Out = value(Questions[X]->first, Questions[X]->second, Read);
  }

private:
  using Key = std::pair<const Expr *, Environment>;
  using Reader = function_ref<Definedness(Unknown)>;
  static constexpr uint64_t Budget = 10'000'000;

  Unknown unknownFor(const Expr *Body, Environment Given) {
    auto [Entry, IsNew] =
        Unknowns.try_emplace({Body, std::move(Given)}, Questions.size());
    if (IsNew)
      Questions.push_back(&Entry->first);
    return Entry->second;
  }

  void assign(Environment &Into, const Variable *Var, Definedness Level) const {
    if (Level != All)
      Into[Positions[Var->Id]] = Level;
  }

  Definedness read(const Atom &Operand, const Environment &From) const {
    auto Found =
        Operand.Var ? From.find(Positions[Operand.Var->Id]) : From.end();
    return Found == From.end() ? All : Found->second;
  }

  Definedness call(const Expr &E, const Environment &Here, Reader Read) {
    const Expr *Callee = Usages[E.callee()].Definition;
    if (!Callee || !Callee->isFunction() ||
        Callee->Params.size() > E.arguments().size())
      return All;
    // What was in scope at the definition is the same there as here.
    Environment There(Here.begin(),
                      Here.lower_bound(Positions[E.callee()->Id]));
    for (auto [Param, Argument] : zip(Callee->Params, E.arguments()))
      assign(There, Param, read(Argument, Here));
    Definedness Result = Read(unknownFor(Callee->Body, std::move(There)));
    bool GoesOn = Callee->Params.size() < E.arguments().size();
    return GoesOn && Result != Nothing ? All : Result;
  }

  Definedness primitive(const Expr &E, const Environment &Here) const {
    if (E.is(Op::Force))
      return read(E.Operands[0], Here);
    if (E.is(Op::Raise))
      return Nothing;
    // An integer or a string whose root is defined is all defined, so there
    // is none at Root. Data may be compared without being seen in full.
    bool OnData =
        isStructural(E.Operator) ||
        (isRelation(E.Operator) && (E.Operands[0].Con || E.Operands[1].Con));
    for (const Atom &Operand : E.Operands)
      if (read(Operand, Here) < (OnData ? Root : All))
        return Nothing;
    return All;
  }

  Definedness match(const Expr &E, const Environment &Here, Reader Read) {
    Definedness Subject = read(E.Operands[0], Here), Result = Nothing;
    for (const Case &Arm : E.Cases) {
      if (Subject == Nothing || Result == All)
        break;
      if (Subject == All || Arm.IsDefault) {
        Result = std::max(Result, value(Arm.Body, Here, Read));
        continue;
      }
      // Something inside is undefined, and it may be in any one field.
      for (const Variable *Field : Arm.Fields) {
        Environment Inside = Here;
        assign(Inside, Field, Root);
        Result = std::max(Result, value(Arm.Body, std::move(Inside), Read));
      }
    }
    return Result;
  }

  Definedness value(const Expr *E, Environment Here, Reader Read) {
    for (; E->isLet() && Work <= Budget; E = E->Body) {
      ++Work;
      if (E->Kind == Expr::LetRec)
        continue;
      auto [Var, Bound] = E->Bindings[0];
      bool IsDelayed = Bound->isThunk() || Bound->Kind == Expr::Value;
      Definedness Level =
          value(Bound->isThunk() ? Bound->Body : Bound, Here, Read);
      if (Level == Nothing && !IsDelayed)
        return Nothing;
      assign(Here, Var, Level);
    }
    if ((Work += 1 + Here.size()) > Budget)
      return All;
    switch (E->Kind) {
    case Expr::Value:
      return read(E->Operands[0], Here);
    case Expr::Primitive:
      return primitive(*E, Here);
    case Expr::Construct:
      return Domain == StrictnessDomain::Top ||
                     all_of(
                         E->Operands,
                         [&](Atom Field) { return read(Field, Here) == All; })
                 ? All
                 : Root;
    case Expr::Apply:
      return call(*E, Here, Read);
    case Expr::Match:
      return match(*E, Here, Read);
    default:
      return All;
    }
  }

  const Uses &Usages;
  StrictnessDomain Domain;
  Lattice Levels;
  std::vector<unsigned> Positions;
  std::map<Key, Unknown> Unknowns;
  std::vector<const Key *> Questions;
  uint64_t Work = 0;
};

} // namespace

std::vector<Definedness>
answerStrictness(const Program &P, const Uses &Usages, StrictnessDomain Domain,
                 ArrayRef<StrictnessQuestion> Questions) {
  StrictnessConstraints System(P, Usages, Domain);
  std::vector<Unknown> Roots;
  for (const StrictnessQuestion &Question : Questions)
    Roots.push_back(System.ask(Question));
  Solution<Definedness> Solved = solveLocally(System, Roots);
  std::vector<Definedness> Answers(Roots.size());
  transform(Roots, Answers.begin(), [&](Unknown X) { return Solved[X]; });
  return Answers;
}

} // namespace fixopt::ml
