#include "fixopt/Analysis/Nest/Dependences.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/IR/Operator.h"

using namespace llvm;

namespace fixopt {

std::string NestNames::ofCounter(unsigned Counter) const {
  const Nest::Symbol &S = N.Symbols[Counter];
  if (S.V && (!S.IsCounter || S.V->hasName() || Names.isSourceVariable(S.V)))
    return Names.of(S.V);
  // LLVM may have moved the variable to the other side of its increment.
  if (S.V)
    for (const User *Step : S.V->users())
      if (isa<AddOperator>(Step) &&
          is_contained(cast<PHINode>(S.V)->incoming_values(), Step) &&
          Names.isSourceVariable(Step))
        return Names.of(Step);
  // Without debug information, loops are named by their depth.
  for (const Nest::Statement &Inside : N.Statements)
    if (const unsigned *Position = find(Inside.Counters, Counter);
        Position != Inside.Counters.end())
      return "i" + std::to_string(Position - Inside.Counters.begin());
  return "i";
}

std::string NestNames::of(const Polynomial &P) const {
  Polynomial AsWritten = P;
  for (auto [Index, S] : enumerate(N.Symbols))
    if (S.IsNegated)
      AsWritten = AsWritten.substitute(Index, Polynomial::symbol(Index) * -1);
  return AsWritten.toString([&](unsigned Symbol) { return ofCounter(Symbol); });
}

std::string NestNames::of(const Nest::Access &Cell) const {
  const Nest::Array &Array = N.Arrays[Cell.Array];
  if (!Array.Base)
    return Names.of(Array.Origin);
  std::string Text = Names.of(Array.Base);
  for (const Polynomial &Subscript : drop_end(Cell.Subscripts))
    Text += "[" + of(Subscript) + "]";
  Polynomial Elements;
  for (const Polynomial::Term &T : Cell.Subscripts.back().terms())
    Elements = Elements + Polynomial::of({T.first, T.second / Cell.Size});
  Text += Elements * Cell.Size == Cell.Subscripts.back()
              ? "[" + of(Elements) + "]"
              : "[byte " + of(Cell.Subscripts.back()) + "]";
  return lineOf(*Cell.Origin)
             ? Text + " at line " + std::to_string(lineOf(*Cell.Origin))
             : Text;
}

std::string NestNames::of(const Dependence &D) const {
  static constexpr const char *Kinds[] = {"flow", "anti", "output"};
  return Kinds[D.What] +
         (" dependence from " +
          of(*N.accessesOf(N.Statements[D.Source])[D.SourceAccess])) +
         " to " + of(*N.accessesOf(N.Statements[D.Sink])[D.SinkAccess]);
}

std::string NestNames::directionsOf(const Dependence &D) const {
  return "(" +
         join(map_range(make_second_range(D.Directions),
                        [](int Sign) {
                          return StringRef(Sign > 0 ? "<" : Sign ? ">" : "=");
                        }),
              ", ") +
         ")";
}

} // namespace fixopt
