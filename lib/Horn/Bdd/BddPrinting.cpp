#include "fixopt/Horn/Bdd.h"

#include "llvm/ADT/Sequence.h"
#include "llvm/ADT/StringExtras.h"

namespace fixopt::horn {

static std::string quoteForDot(StringRef Text) {
  std::string Quoted = "\"";
  for (char C : Text) {
    if (C == '"' || C == '\\')
      Quoted += '\\';
    Quoted += C == '&' ? StringRef("&amp;") : StringRef(&C, 1);
  }
  return Quoted + '"';
}

void BddManager::printDot(raw_ostream &OS, Bdd F, StringRef Title,
                          ArrayRef<std::string> VariableNames) const {
  OS << "digraph {\n  label=" << quoteForDot(Title) << ";\n";
  for (Bdd Leaf : {False, True})
    if (!isConstant(F) || F == Leaf)
      OS << "  n" << Leaf << " [shape=box, label=\"" << Leaf << "\"];\n";
  for (Bdd Inner : innerNodes(F))
    OS << "  n" << Inner
       << " [label=" << quoteForDot(VariableNames[topVariable(Inner)]) << "];\n"
       << "  n" << Inner << " -> n" << low(Inner) << " [style=dashed];\n"
       << "  n" << Inner << " -> n" << high(Inner) << ";\n";
  OS << "}\n";
}

namespace {

/// Writes a function as a conjunction of its simplest consequences: variables,
/// then equivalences, then prime implicates for what is left.
class PositiveFormatter {
public:
  PositiveFormatter(BddManager &Bdds, Bdd F, ArrayRef<std::string> Names)
      : Bdds(Bdds), F(F), Names(Names) {}

  std::string run() {
    BitVector Entailed = Bdds.entailedVariables(F, Names.size());
    for (unsigned V : llvm::seq<unsigned>(Names.size()))
      if (Entailed[V])
        say(Bdds.variable(V), Names[V]);
      else
        Open.push_back(V);
    size_t Plain = Conjuncts.size();
    for (unsigned V : Open)
      sayEquivalence(V);
    for (unsigned Left = MaxImplicates; Said != F && Left; --Left)
      sayImplicate();
    if (Conjuncts.size() > 1)
      for (std::string &Text : llvm::drop_begin(Conjuncts, Plain))
        Text = (Twine("(") + Text + ")").str();
    if (Said != F)
      Conjuncts.emplace_back("...");
    return llvm::join(Conjuncts, " & ");
  }

private:
  static constexpr unsigned MaxImplicates = 16;

  void say(Bdd Consequence, const std::string &Text) {
    if (Bdds.entails(Said, Consequence))
      return;
    Said = Bdds.conjoin(Said, Consequence);
    Conjuncts.push_back(Text);
  }

  std::string join(ArrayRef<unsigned> Variables, StringRef Between) const {
    return llvm::join(
        llvm::map_range(Variables, [&](unsigned V) { return Names[V]; }),
        Between);
  }

  /// Drops from \p Variables, last first, all that \p Holds can do without.
  static void minimise(SmallVectorImpl<unsigned> &Variables,
                       function_ref<bool()> Holds) {
    for (size_t I = Variables.size(); I--;) {
      unsigned Dropped = Variables[I];
      Variables.erase(Variables.begin() + I);
      if (!Holds())
        Variables.insert(Variables.begin() + I, Dropped);
    }
  }

  void sayEquivalence(unsigned V) {
    BitVector Follow =
        Bdds.entailedVariables(Bdds.conjoin(F, Bdds.variable(V)), Names.size());
    SmallVector<unsigned> Others;
    for (unsigned W : Open)
      if (W != V && Follow[W])
        Others.push_back(W);
    auto Formula = [&] {
      return Bdds.iff(Bdds.variable(V), Bdds.allOf(Others));
    };
    auto Holds = [&] { return Bdds.entails(F, Formula()); };
    if (!Holds())
      return;
    minimise(Others, Holds);
    say(Formula(), Names[V] + " <-> " + join(Others, " & "));
  }

  void sayImplicate() {
    SmallVector<unsigned> If, Then;
    Bdd Wrong = Bdds.conjoin(Said, Bdds.negate(F));
    for (unsigned V : llvm::seq<unsigned>(Names.size())) {
      bool Tested = Bdds.topVariable(Wrong) == V;
      bool Value = Tested && Bdds.low(Wrong) == BddManager::False;
      (Value ? If : Then).push_back(V);
      if (Tested)
        Wrong = Value ? Bdds.high(Wrong) : Bdds.low(Wrong);
    }
    auto Formula = [&] {
      Bdd Any = BddManager::False;
      for (unsigned V : llvm::reverse(Then))
        Any = Bdds.node(V, Any, BddManager::True);
      return Bdds.implies(Bdds.allOf(If), Any);
    };
    auto Holds = [&] { return Bdds.entails(F, Formula()); };
    minimise(Then, Holds);
    minimise(If, Holds);
    say(Formula(),
        join(If, " & ") + (If.empty() ? "" : " -> ") + join(Then, " | "));
  }

  BddManager &Bdds;
  Bdd F, Said = BddManager::True;
  ArrayRef<std::string> Names;
  SmallVector<unsigned> Open;
  std::vector<std::string> Conjuncts;
};

} // namespace

std::string formatPositive(BddManager &Bdds, Bdd F,
                           ArrayRef<std::string> VariableNames) {
  if (BddManager::isConstant(F))
    return F == BddManager::True ? "true" : "false";
  return PositiveFormatter(Bdds, F, VariableNames).run();
}

} // namespace fixopt::horn
