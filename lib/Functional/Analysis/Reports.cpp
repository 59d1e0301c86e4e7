#include "fixopt/Functional/Reports.h"

#include "fixopt/Functional/Effects.h"
#include "fixopt/Functional/Escape.h"
#include "fixopt/Functional/Printer.h"
#include "fixopt/Functional/Strictness.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace fixopt::ml {

static bool isWritten(const Variable *Var) { return Var->Place.has_value(); }

static raw_ostream &withPlace(raw_ostream &OS, const Program &P,
                              const Variable *Var) {
  if (!Var->Place)
    return OS;
  TextFile::Position At = P.Source.position(*Var->Place);
  return OS << At.Line << ':' << At.Column << ": ";
}

static SmallVector<Variable *> writtenFunctions(const Names &Name,
                                                const Uses &Usages) {
  return to_vector(make_filter_range(Name.variables(), [&](Variable *Var) {
    return isWritten(Var) && Usages[Var].Definition &&
           Usages[Var].Definition->isFunction();
  }));
}

static std::string headOf(const Expr &Lambda, const Names &Name,
                          unsigned From = 0) {
  std::string Text;
  for (Variable *Param : drop_begin(Lambda.Params, From))
    Text += " " + Name.of(Param);
  return Text;
}

Error printValues(const Program &P, raw_ostream &OS) {
  ValueAnalysis Values(P, ValueAnalysis::Exact,
                       10 * ValueAnalysis::DefaultBudget);
  if (!Values.isComplete())
    return createStringError(
        "error: the value analysis needs more than its limit of " +
        Twine(10 * ValueAnalysis::DefaultBudget) + " steps");
  Names Name(P);
  Uses Usages(P);
  SetVector<Variable *> Nonterminals;
  Nonterminals.insert_range(make_filter_range(Name.variables(), isWritten));

  auto Describe = [&](const AbstractValue &Value) -> std::string {
    if (Value.Origins.empty())
      return Name.of(Value.Literal);
    const Expr &Origin = *Value.Origins[0];
    if (Origin.Kind == Expr::Lambda)
      return Origin.isThunk()
                 ? "lazy ..."
                 : "fun" + headOf(Origin, Name, Value.Given) + " -> ...";
    for (const Atom &Operand : Origin.Operands)
      if (Operand.Var)
        Nonterminals.insert(Operand.Var);
    return Name.ofSimple(Origin);
  };
  auto PrintRules = [&](const Twine &Left, ArrayRef<unsigned> Set) {
    std::set<std::string> Rules;
    for (unsigned Index : Set)
      Rules.insert(Describe(Values[Index]));
    OS << Left << " ::= " << (Rules.empty() ? "(no value)" : join(Rules, " | "))
       << '\n';
  };
  // Printing a rule can add the variables of the prelude that it mentions.
  for (size_t I = 0; I < Nonterminals.size(); ++I) {
    Variable *Var = Nonterminals[I];
    withPlace(OS, P, Var);
    PrintRules(Name.of(Var), Values.valuesOf(Var));
    const Expr *Lambda = Usages[Var].Definition;
    if (!Lambda || Lambda->Kind != Expr::Lambda)
      continue;
    withPlace(OS, P, Var);
    PrintRules((Lambda->isThunk() ? "%force " : "") + Name.of(Var) +
                   headOf(*Lambda, Name),
               Values.resultsOf(Lambda));
  }
  return Error::success();
}

void printEffects(const Program &P, raw_ostream &OS) {
  Names Name(P);
  Uses Usages(P);
  Effects Known(P, Usages, ValueAnalysis(P, ValueAnalysis::Coarse));
  for (Variable *Var : writtenFunctions(Name, Usages)) {
    EffectSet Found = Known.of(Usages[Var].Definition->Body);
    SmallVector<StringRef> Words;
    for (auto [Bit, Word] : {std::pair(Prints, "print"),
                             {Diverges, "diverge"},
                             {DividesByZero, "divide by zero"},
                             {Raises, "raise"}})
      if (Found & Bit)
        Words.push_back(Word);
    withPlace(OS, P, Var) << Name.of(Var) << ": "
                          << (Found ? "may " + join(Words, ", ") : "total")
                          << '\n';
  }
}

namespace {

/// The abstract function of one lambda, over two of the three points.
class StrictnessTable {
public:
  static constexpr unsigned MaxTabulated = 8;

  StrictnessTable(const Program &P, const Uses &Usages, const Names &Name,
                  const Expr &Lambda)
      : P(P), Usages(Usages), Name(Name), Lambda(Lambda) {}

  /// The result as a formula in the parameters, each true for All and false
  /// for \p Low.
  std::string formula(StrictnessDomain Domain, Definedness Low) const {
    size_t Arity = Lambda.Params.size();
    if (Arity > MaxTabulated) {
      std::string Needed = join(needed(Domain, Low, Definedness::Root), " ∧ ");
      return "at most " + (Needed.empty() ? "1" : Needed);
    }
    std::vector<StrictnessQuestion> Questions(1U << Arity, {Lambda.Body});
    for (auto [Defined, Question] : enumerate(Questions))
      for (auto [I, Param] : enumerate(Lambda.Params))
        if (!(Defined >> I & 1))
          Question.Assumptions.emplace_back(Param, Low);
    std::vector<Definedness> Answers =
        answerStrictness(P, Usages, Domain, Questions);
    // A monotone function is the disjunction of its least true points.
    SmallVector<unsigned> Least;
    SmallVector<std::string> Terms;
    for (unsigned Defined = 0; Defined < Answers.size(); ++Defined) {
      if (Answers[Defined] != Definedness::All ||
          any_of(Least, [&](unsigned Less) { return !(Less & ~Defined); }))
        continue;
      Least.push_back(Defined);
      SmallVector<std::string> Factors;
      for (auto [I, Param] : enumerate(Lambda.Params))
        if (Defined >> I & 1)
          Factors.push_back(nameOf(Param));
      Terms.push_back(Factors.empty() ? "1" : join(Factors, " ∧ "));
    }
    return Terms.empty() ? "0" : join(Terms, " ∨ ");
  }

  /// What the arguments must have if the result is to be above \p Result.
  std::string demands(Definedness Result) const {
    auto Whole = needed(StrictnessDomain::Combined, Definedness::Root, Result);
    SmallVector<std::string> Parts;
    for (const std::string &Param :
         needed(StrictnessDomain::Combined, Definedness::Nothing, Result))
      Parts.push_back(
          (is_contained(Whole, Param) ? "all of " : "the root of ") + Param);
    return Parts.empty() ? "nothing" : join(Parts, ", ");
  }

  /// As it was written, unless another parameter has that name too.
  std::string nameOf(Variable *Param) const {
    bool IsUnique = count_if(Lambda.Params, [&](const Variable *Other) {
                      return Other->Name == Param->Name;
                    }) == 1;
    return IsUnique ? Param->Name.str() : Name.of(Param);
  }

private:
  /// The parameters that keep the result at or below \p Result when they alone
  /// are at \p Level.
  SmallVector<std::string> needed(StrictnessDomain Domain, Definedness Level,
                                  Definedness Result) const {
    std::vector<StrictnessQuestion> Questions;
    for (const Variable *Param : Lambda.Params)
      Questions.push_back({Lambda.Body, {{Param, Level}}});
    SmallVector<std::string> Found;
    std::vector<Definedness> Answers =
        answerStrictness(P, Usages, Domain, Questions);
    for (auto [Param, Answer] : zip(Lambda.Params, Answers))
      if (Answer <= Result)
        Found.push_back(nameOf(Param));
    return Found;
  }

  const Program &P;
  const Uses &Usages;
  const Names &Name;
  const Expr &Lambda;
};

/// Whether \p Lambda neither builds nor matches data, and calls only by name.
bool isFirstOrder(const Expr &Lambda, const Uses &Usages) {
  bool Result = true;
  forEachNode(Lambda.Body, [&](const Expr &E) {
    const Expr *Callee = Usages[E.callee()].Definition;
    if (E.Kind == Expr::Construct ||
        any_of(E.Cases, [](const Case &Arm) { return Arm.isBlock(); }) ||
        (E.Kind == Expr::Apply &&
         (!Callee || Callee->Params.size() != E.arguments().size())))
      Result = false;
  });
  return Result;
}

} // namespace

void printStrictness(const Program &P, raw_ostream &OS) {
  Names Name(P);
  Uses Usages(P);
  for (Variable *Var : writtenFunctions(Name, Usages)) {
    const Expr &Lambda = *Usages[Var].Definition;
    StrictnessTable Table(P, Usages, Name, Lambda);
    withPlace(OS, P, Var) << Var->Name;
    for (Variable *Param : Lambda.Params)
      OS << ' ' << Table.nameOf(Param);
    OS << '\n';
    std::string Top =
        Table.formula(StrictnessDomain::Top, Definedness::Nothing);
    if (isFirstOrder(Lambda, Usages))
      OS << "  first-order: " << Top << '\n';
    OS << "  top: " << Top << "\n  total: "
       << Table.formula(StrictnessDomain::Combined, Definedness::Root)
       << "\n  combined: the root needs " << Table.demands(Definedness::Nothing)
       << "; the whole needs " << Table.demands(Definedness::Root) << '\n';
  }
}

void printEscapes(const Program &P, raw_ostream &OS) {
  Names Name(P);
  Uses Usages(P);
  ClosureLayout Layout(P, Usages);
  ValueAnalysis Values(P, ValueAnalysis::Coarse);
  Unboxing Shapes(P, Layout, Values);
  auto Report = [&](Variable *Var, StringRef Prefix, ArrayRef<unsigned> Set,
                    const Constructor *Shape) {
    const Constructor *Con = Values.onlyConstructor(Set);
    if (Shape || (Con && Con->Name.empty()))
      withPlace(OS, P, Var) << Prefix << Name.of(Var) << ": "
                            << (Shape ? "unboxed" : "in the heap") << '\n';
  };
  for (Variable *Var : make_filter_range(Name.variables(), isWritten)) {
    Report(Var, "", Values.valuesOf(Var), Shapes.of(Var));
    if (const Procedure *Named = Layout.named(Var))
      Report(Var, "the result of ", Values.resultsOf(Named->Lambda),
             Named->Returns.Binds ? Shapes.of(Named->Returns.Binds)
                                  : Shapes.ofResult(*Named->Returns.In));
  }
}

void printFusionStep(const Program &P, const FusionStep &Step,
                     raw_ostream &OS) {
  withPlace(OS, P, Step.List)
      << Step.Consumer << " after " << Step.Producer << ": "
      << (Step.Obstacle.empty() ? "fused" : "kept, because ") << Step.Obstacle
      << '\n';
}

} // namespace fixopt::ml
