#include "fixopt/Horn/Query.h"

#include "llvm/ADT/SetVector.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/JSON.h"

namespace fixopt::horn {
namespace {

constexpr size_t MaxAtomLength = 2000;

/// An answer in the user's words: without the steps of predicates that stand in
/// no file, and with steps numbered from 1.
struct Report {
  struct Step {
    std::string Atom;
    const Clause *By;
    std::vector<unsigned> Premises;
  };
  StringRef Verdict;
  std::vector<std::pair<StringRef, std::string>> Bindings;
  std::vector<Step> Steps;
  std::vector<std::string> Approximations;

  Report(const Program &Prog, const QueryAnswer &Answer) {
    Verdict = Answer.Verdict == QueryAnswer::Derivable ? "derivable"
              : Answer.Verdict == QueryAnswer::NotDerivable
                  ? "not derivable"
                  : "possibly derivable";
    addApproximations(Prog, Answer.Approximations);
    if (Answer.Derivation.empty())
      return;
    addSteps(Prog, Answer.Derivation);
    const DerivationStep &Goal = Answer.Derivation.back();
    for (auto [Variable, Value] : llvm::zip(Prog.Terms.arguments(Goal.By->Head),
                                            Prog.Terms.arguments(Goal.Atom)))
      Bindings.emplace_back(
          Goal.By->VariableNames[Prog.Terms.variableIndex(Variable)],
          formatTerm(Prog.Terms, Prog.Grammar, Value, StringRef("Any"), 699));
  }

  void addSteps(const Program &Prog, ArrayRef<DerivationStep> Derivation) {
    // For each step, the shown steps that it is, or rests on.
    std::vector<std::vector<unsigned>> Shown;
    for (const DerivationStep &Next : Derivation) {
      llvm::SetVector<unsigned, std::vector<unsigned>> Premises;
      for (unsigned Premise : Next.Premises)
        Premises.insert_range(Shown[Premise]);
      Shown.push_back(Premises.takeVector());
      if (Next.Pred >= Prog.Predicates.size() ||
          !Prog.Predicates[Next.Pred].IsUsers)
        continue;
      Steps.push_back({formatTerm(Prog.Terms, Prog.Grammar, Next.Atom,
                                  StringRef("Any"), 1200, MaxAtomLength),
                       Next.By, std::move(Shown.back())});
      Shown.back() = {unsigned(Steps.size())};
    }
  }

  void addApproximations(const Program &Prog, ArrayRef<Approximation> All) {
    for (auto [Source, Reason] : All) {
      Symbol Name = Prog.Terms.symbolOf(Source->Head);
      bool IsUsers = Prog.find(Name).has_value();
      std::string Text;
      if (Source->File &&
          (IsUsers || Prog.Terms.name(Source->Head).starts_with("$goal")))
        Text = Source->place() + ": " + Reason.str();
      else if (Source->File)
        Text = Source->place() + ": it uses a library predicate outside H1";
      else if (IsUsers)
        Text = Prog.indicator(Name) + " is dynamic";
      if (!Text.empty() &&
          (Approximations.empty() || Approximations.back() != Text))
        Approximations.push_back(std::move(Text));
    }
  }
};

} // namespace

void printAnswer(raw_ostream &OS, const Program &Prog,
                 const QueryAnswer &Answer) {
  Report Parts(Prog, Answer);
  OS << Parts.Verdict << '\n';
  for (const auto &[Name, Value] : Parts.Bindings)
    OS << Name << " = " << Value << '\n';
  for (auto [Index, Step] : llvm::enumerate(Parts.Steps)) {
    OS << "  " << Index + 1 << ". " << Step.Atom << "  by "
       << Step.By->File->name() << ':' << Step.By->line();
    for (auto [I, Premise] : llvm::enumerate(Step.Premises))
      OS << (I ? ", " : " from ") << Premise;
    OS << '\n';
  }
  for (const std::string &Text : Parts.Approximations)
    OS << "  approximated: " << Text << '\n';
}

void printAnswerAsJson(raw_ostream &OS, const Program &Prog,
                       const QueryAnswer &Answer) {
  // File names need not be UTF-8.
  auto Valid = [](StringRef Text) {
    return llvm::json::isUTF8(Text) ? Text.str() : llvm::json::fixUTF8(Text);
  };
  Report Parts(Prog, Answer);
  llvm::json::OStream J(OS, 2);
  J.objectBegin();
  J.attribute("answer", Parts.Verdict);
  J.attributeObject("bindings", [&] {
    for (const auto &[Name, Value] : Parts.Bindings)
      J.attribute(Name, Value);
  });
  J.attributeArray("derivation", [&] {
    for (const Report::Step &Step : Parts.Steps)
      J.value(llvm::json::Object{{"atom", Step.Atom},
                                 {"file", Valid(Step.By->File->name())},
                                 {"line", Step.By->line()},
                                 {"from", Step.Premises}});
  });
  J.attributeArray("approximated", [&] {
    for (const std::string &Text : Parts.Approximations)
      J.value(Valid(Text));
  });
  J.objectEnd();
  OS << '\n';
}

} // namespace fixopt::horn
