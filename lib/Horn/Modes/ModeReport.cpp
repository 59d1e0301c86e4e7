#include "fixopt/Horn/Modes.h"

#include "llvm/ADT/Sequence.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/JSON.h"

namespace fixopt::horn {
namespace {

using Property = bool (Sharing::*)(unsigned) const;
constexpr Property Ground = &Sharing::isGround, Free = &Sharing::isFree,
                   Bound = &Sharing::isBound, Linear = &Sharing::isLinear;
using Moment = Instantiation CallPattern::*;
constexpr Moment OnCall = &CallPattern::OnCall,
                 OnSuccess = &CallPattern::OnSuccess;

/// The patterns of one predicate.
class PredicateReport {
public:
  PredicateReport(const Program &Prog, BddManager &Bdds,
                  ArrayRef<CallPattern> Patterns)
      : Prog(Prog), Bdds(Bdds), Patterns(Patterns),
        Pred(Prog.Predicates[Patterns[0].Callee]),
        Arity(Prog.arity(Patterns[0].Callee)) {
    chooseNames();
  }

  void printText(raw_ostream &OS) const {
    OS << Prog.indicator(Pred.Name) << ": " << head(Names) << '\n';
    std::vector<std::string> Inputs = namesWith(Patterns, OnCall, Ground);
    OS << "  input arguments: "
       << (Inputs.empty() ? "none" : llvm::join(Inputs, ", ")) << '\n';
    for (const CallPattern &Pattern : Patterns) {
      OS << "  " << modes(Pattern) << '\n';
      printMoment(OS, "call:    ", Pattern, OnCall);
      printMoment(OS, "success: ", Pattern, OnSuccess);
      OS << "    "
         << (Pattern.Deterministic ? "deterministic" : "may have many answers")
         << '\n';
      llvm::SetVector<unsigned> Lines = occursCheckLines(Pattern);
      OS << "    "
         << (Lines.empty() ? "no occurs check needed"
                           : "occurs check needed at line");
      for (auto [I, Line] : llvm::enumerate(Lines))
        OS << (I ? ", " : Lines.size() > 1 ? "s " : " ") << Line;
      OS << '\n';
      for (const LastCall &Last : Pattern.LastCalls)
        OS << "    last call of " << callee(Last) << " at line "
           << Last.Caller->line()
           << (Last.CanJump ? " can be a jump\n" : " must keep its frame\n");
    }
  }

  void printDot(raw_ostream &OS) const {
    for (const CallPattern &Pattern : Patterns)
      Bdds.printDot(OS, Pattern.OnSuccess.Groundness, modes(Pattern), Names);
  }

  void printJson(llvm::json::OStream &J) const {
    J.attributeObject(Prog.key(Patterns[0].Callee), [&] {
      J.attribute("arguments", Names);
      printSummary(J, Patterns);
      J.attributeArray("patterns", [&] {
        for (const CallPattern &Pattern : Patterns)
          J.object([&] { printPattern(J, Pattern); });
      });
    });
  }

private:
  /// From a head that is all variables, if there is one.
  void chooseNames() {
    for (const Clause &C : Pred.Clauses) {
      llvm::SetVector<StringRef> Distinct;
      for (Term Argument : Prog.Terms.arguments(C.Head))
        if (Prog.Terms.isVariable(Argument))
          if (unsigned V = Prog.Terms.variableIndex(Argument);
              V < C.VariableNames.size() && C.VariableNames[V][0] != '_')
            Distinct.insert(C.VariableNames[V]);
      if (Distinct.size() == Arity) {
        Names.assign(Distinct.begin(), Distinct.end());
        return;
      }
    }
    for (unsigned I = 0; I != Arity; ++I)
      Names.push_back(Arity <= 3 ? std::string(1, "XYZ"[I])
                                 : "X" + llvm::utostr(I + 1));
  }

  std::string head(ArrayRef<std::string> Arguments,
                   StringRef Between = ", ") const {
    std::string Name = formatAtom(Prog.Terms.info(Pred.Name).Name);
    return Arity ? Name + "(" + llvm::join(Arguments, Between) + ")" : Name;
  }

  std::string modes(const CallPattern &Pattern) const {
    const Sharing &Shape = Pattern.OnCall.Shape;
    std::vector<std::string> Modes;
    for (unsigned I : llvm::seq(Arity))
      Modes.emplace_back(Shape.isGround(I) ? "+" : Shape.isFree(I) ? "-" : "?");
    return head(Modes, ",");
  }

  std::string callee(const LastCall &Last) const {
    const Predicate &Target = Prog.Predicates[Last.Callee];
    const SymbolInfo &Info = Prog.Terms.info(Target.Name);
    if (Target.IsUsers)
      return Prog.indicator(Target.Name);
    return Info.Name.drop_front().rsplit('#').first.str() + "/" +
           llvm::utostr(Info.Arity);
  }

  static llvm::SetVector<unsigned>
  occursCheckLines(const CallPattern &Pattern) {
    llvm::SetVector<unsigned> Lines;
    for (const Clause *C : Pattern.NeedOccursCheck)
      Lines.insert(C->line());
    return Lines;
  }

  static bool holds(ArrayRef<CallPattern> Some, Moment When, Property Has,
                    unsigned I) {
    return llvm::all_of(Some, [&](const CallPattern &Pattern) {
      return !(Pattern.*When).isReachable() || ((Pattern.*When).Shape.*Has)(I);
    });
  }

  std::vector<std::string> namesWith(ArrayRef<CallPattern> Some, Moment When,
                                     Property Has) const {
    std::vector<std::string> Found;
    for (unsigned I : llvm::seq(Arity))
      if (holds(Some, When, Has, I) &&
          (Has == Ground || !holds(Some, When, Ground, I)))
        Found.push_back(Names[I]);
    return Found;
  }

  std::vector<std::pair<unsigned, unsigned>>
  sharingPairs(ArrayRef<CallPattern> Some, Moment When) const {
    std::vector<std::pair<unsigned, unsigned>> Pairs;
    for (unsigned I : llvm::seq(Arity))
      for (unsigned J : llvm::seq(I + 1, Arity))
        if (llvm::any_of(Some, [&](const CallPattern &Pattern) {
              const Instantiation &Then = Pattern.*When;
              return Then.isReachable() && Then.Shape.mayShare(I, J);
            }))
          Pairs.emplace_back(I, J);
    return Pairs;
  }

  void printMoment(raw_ostream &OS, StringRef Label, const CallPattern &Pattern,
                   Moment When) const {
    OS << "    " << Label
       << formatPositive(Bdds, (Pattern.*When).Groundness, Names);
    auto List = [&](StringRef Title, ArrayRef<std::string> Items) {
      if (!Items.empty())
        OS << "; " << Title << ' ' << llvm::join(Items, ", ");
    };
    List("free", namesWith(Pattern, When, Free));
    List("bound", namesWith(Pattern, When, Bound));
    std::vector<std::string> Repeating, Pairs;
    for (unsigned I : llvm::seq(Arity))
      if (!holds(Pattern, When, Linear, I))
        Repeating.push_back(Names[I]);
    List("maybe non-linear", Repeating);
    for (auto [I, J] : sharingPairs(Pattern, When))
      Pairs.push_back(Names[I] + "~" + Names[J]);
    List("may share", Pairs);
    OS << '\n';
  }

  void printSummary(llvm::json::OStream &J, ArrayRef<CallPattern> Some) const {
    for (auto [Suffix, Then] :
         {std::pair("_on_call", OnCall), {"_on_success", OnSuccess}}) {
      Moment When = Then;
      for (auto [Prefix, Has] : {std::pair("ground", Ground),
                                 {"free", Free},
                                 {"bound", Bound},
                                 {"linear", Linear}}) {
        llvm::json::Array Flags;
        for (unsigned I : llvm::seq(Arity))
          Flags.push_back(holds(Some, When, Has, I));
        printOnOneLine(J, Twine(Prefix) + Suffix, std::move(Flags));
      }
      llvm::json::Array Pairs;
      for (auto [First, Second] : sharingPairs(Some, When))
        Pairs.push_back(llvm::json::Array{First + 1, Second + 1});
      printOnOneLine(J, Twine("may_share") + Suffix, std::move(Pairs));
    }
    J.attribute("may_succeed", llvm::any_of(Some, [](const CallPattern &P) {
                  return P.OnSuccess.isReachable();
                }));
    J.attribute("deterministic", llvm::all_of(Some, [](const CallPattern &P) {
                  return P.Deterministic;
                }));
    llvm::SetVector<unsigned> Lines;
    for (const CallPattern &Pattern : Some)
      Lines.insert_range(occursCheckLines(Pattern));
    printOnOneLine(J, "occurs_check_lines", llvm::json::Array(Lines));
  }

  static void printOnOneLine(llvm::json::OStream &J, const Twine &Key,
                             llvm::json::Value Value) {
    J.attributeBegin(Key.str());
    J.rawValue([&](raw_ostream &OS) { OS << Value; });
    J.attributeEnd();
  }

  void printPattern(llvm::json::OStream &J, const CallPattern &Pattern) const {
    J.attribute("modes", modes(Pattern));
    J.attribute("call", formatPositive(Bdds, Pattern.OnCall.Groundness, Names));
    J.attribute("success",
                formatPositive(Bdds, Pattern.OnSuccess.Groundness, Names));
    printSummary(J, Pattern);
    llvm::json::Array Calls;
    for (const LastCall &Last : Pattern.LastCalls)
      Calls.push_back(llvm::json::Object{{"line", Last.Caller->line()},
                                         {"callee", callee(Last)},
                                         {"jump", Last.CanJump}});
    printOnOneLine(J, "last_calls", std::move(Calls));
  }

  const Program &Prog;
  BddManager &Bdds;
  ArrayRef<CallPattern> Patterns;
  const Predicate &Pred;
  unsigned Arity;
  std::vector<std::string> Names;
};

void forEachPredicate(const Program &Prog, ModeAnalysis &Modes,
                      function_ref<void(const PredicateReport &)> Print) {
  for (ArrayRef<CallPattern> Rest = Modes.Patterns; !Rest.empty();) {
    ArrayRef<CallPattern> Same = Rest.take_while(
        [&](const CallPattern &P) { return P.Callee == Rest[0].Callee; });
    if (Prog.Predicates[Same[0].Callee].IsUsers)
      Print(PredicateReport(Prog, Modes.Bdds, Same));
    Rest = Rest.drop_front(Same.size());
  }
}

} // namespace

void printModes(raw_ostream &OS, const Program &Prog, ModeAnalysis &Modes) {
  llvm::ListSeparator Gap("\n");
  forEachPredicate(Prog, Modes, [&](const PredicateReport &Report) {
    Report.printText(OS << Gap);
  });
}

void printModesAsJson(raw_ostream &OS, const Program &Prog,
                      ModeAnalysis &Modes) {
  llvm::json::OStream J(OS, 2);
  J.object([&] {
    forEachPredicate(Prog, Modes, [&](const PredicateReport &Report) {
      Report.printJson(J);
    });
  });
  OS << '\n';
}

void printModesAsDot(raw_ostream &OS, const Program &Prog,
                     ModeAnalysis &Modes) {
  forEachPredicate(Prog, Modes,
                   [&](const PredicateReport &Report) { Report.printDot(OS); });
}

} // namespace fixopt::horn
