// Sets and relations in isl's notation.
#include "fixopt/Presburger/Relation.h"

#include "llvm/ADT/StringExtras.h"

using namespace fixopt;

/// The terms of \p Row that have the sign \p Side, as a sum of positive ones.
static std::string sideOf(const LinearRow &Row, int Side,
                          ArrayRef<std::string> Names) {
  std::string Text;
  llvm::raw_string_ostream OS(Text);
  llvm::ListSeparator Plus(" + ");
  for (auto [Column, Entry] : llvm::enumerate(Row)) {
    Integer Factor = Entry * Side;
    if (Factor <= 0)
      continue;
    OS << Plus;
    if (Column == Names.size())
      OS << Factor;
    else if (Factor == 1)
      OS << Names[Column];
    else
      OS << Factor << '*' << Names[Column];
  }
  return Text.empty() ? "0" : Text;
}

static std::string conditionOf(const LinearSystem &Piece,
                               std::vector<std::string> Names) {
  size_t Visible = Names.size();
  for (unsigned Next = 0; Names.size() < Piece.Variables; ++Next)
    if (std::string Name = "e" + llvm::utostr(Next);
        !llvm::is_contained(Names, Name))
      Names.push_back(std::move(Name));
  SmallVector<std::string> Rows;
  for (const LinearRow &Row : Piece.Equalities)
    Rows.push_back(sideOf(Row, 1, Names) + " = " + sideOf(Row, -1, Names));
  for (const LinearRow &Row : Piece.Inequalities)
    Rows.push_back(sideOf(Row, 1, Names) + " >= " + sideOf(Row, -1, Names));
  std::string All = Rows.empty() ? "true" : llvm::join(Rows, " and ");
  if (Names.size() == Visible)
    return All;
  return "exists (" + llvm::join(ArrayRef(Names).drop_front(Visible), ", ") +
         " : " + All + ")";
}

static std::string print(const IntegerRelation &Relation, bool AsSet,
                         std::vector<std::string> Names) {
  auto [Parameters, Inputs, Outputs] = Relation.space();
  if (Names.empty())
    for (auto [Letter, Count] : {std::pair('p', Parameters),
                                 {'i', Inputs},
                                 {AsSet ? 'i' : 'o', Outputs}})
      for (unsigned Index = 0; Index < Count; ++Index)
        Names.push_back(Letter + llvm::utostr(Index));
  assert(Names.size() == Relation.space().variables() && "a name for each");
  auto Tuple = [&](unsigned First, unsigned Count) {
    return "[" + llvm::join(ArrayRef(Names).slice(First, Count), ", ") + "]";
  };

  std::vector<std::string> Conditions;
  for (const LinearSystem &Piece : Relation.pieces())
    Conditions.push_back(conditionOf(Piece, Names));
  if (Conditions.empty())
    Conditions.emplace_back("false");
  std::string Head = (AsSet ? "" : Tuple(Parameters, Inputs) + " -> ") +
                     Tuple(Parameters + Inputs, Outputs) + " : ";
  return (Parameters ? Tuple(0, Parameters) + " -> " : "") + "{ " + Head +
         llvm::join(Conditions, "; " + Head) + " }";
}

std::string IntegerRelation::toString(ArrayRef<std::string> Names) const {
  return print(*this, false, Names);
}

std::string IntegerSet::toString(ArrayRef<std::string> Names) const {
  return print(Points, true, Names);
}
