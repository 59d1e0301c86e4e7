#include "fixopt/Horn/Datalog.h"

#include "llvm/ADT/Sequence.h"
#include "llvm/Support/JSON.h"

#include <numeric>

namespace fixopt::horn {
namespace {

/// A table's rows in order. Each distinct term is compared and formatted once.
class SortedFacts {
public:
  SortedFacts(const Program &Prog, const FactTable &Facts) : Facts(Facts) {
    std::vector<Term> Distinct;
    for (Term Cell : Facts.Cells) {
      if (Cell >= Rank.size())
        Rank.resize(Cell + 1);
      if (!std::exchange(Rank[Cell], 1))
        Distinct.push_back(Cell);
    }
    llvm::sort(Distinct,
               [&](Term A, Term B) { return Prog.Terms.compare(A, B) < 0; });
    for (Term T : Distinct) {
      Rank[T] = Texts.size();
      Texts.push_back(formatTerm(Prog.Terms, Prog.Grammar, T, {}, 999));
    }
    // A stable counting sort on each column, from the last to the first.
    llvm::append_range(Order, llvm::seq<unsigned>(Facts.Count));
    std::vector<unsigned> Sorted(Facts.Count);
    for (unsigned Column = Facts.Arity; Column--; Order.swap(Sorted)) {
      std::vector<unsigned> Ends(Texts.size());
      for (unsigned Row : llvm::seq<unsigned>(Facts.Count))
        ++Ends[rank(Row, Column)];
      std::partial_sum(Ends.begin(), Ends.end(), Ends.begin());
      for (unsigned Row : llvm::reverse(Order))
        Sorted[--Ends[rank(Row, Column)]] = Row;
    }
  }

  StringRef text(unsigned Row, unsigned Column) const {
    return Texts[rank(Row, Column)];
  }

  std::vector<unsigned> Order;

private:
  unsigned rank(unsigned Row, unsigned Column) const {
    return Rank[Facts.row(Row)[Column]];
  }

  const FactTable &Facts;
  std::vector<unsigned> Rank;
  std::vector<std::string> Texts;
};

} // namespace

void printFacts(raw_ostream &OS, const Program &Prog, ArrayRef<unsigned> Preds,
                ArrayRef<FactTable> Model) {
  for (unsigned Pred : Preds) {
    SortedFacts Rows(Prog, Model[Pred]);
    std::string Name =
        formatAtom(Prog.Terms.info(Prog.Predicates[Pred].Name).Name);
    for (unsigned Row : Rows.Order) {
      if (!Model[Pred].Arity) {
        OS << endSentence(Name) << '\n';
        continue;
      }
      OS << Name;
      for (unsigned Column : llvm::seq(Model[Pred].Arity))
        OS << (Column ? ", " : "(") << Rows.text(Row, Column);
      OS << ").\n";
    }
  }
}

void printFactsAsJson(raw_ostream &OS, const Program &Prog,
                      ArrayRef<unsigned> Preds, ArrayRef<FactTable> Model) {
  llvm::json::OStream J(OS);
  J.objectBegin();
  for (unsigned Pred : Preds) {
    SortedFacts Rows(Prog, Model[Pred]);
    J.attributeArray(Prog.key(Pred), [&] {
      for (unsigned Row : Rows.Order)
        J.array([&] {
          for (auto [Column, T] : llvm::enumerate(Model[Pred].row(Row)))
            if (std::optional<int64_t> Number = Prog.Terms.integerValue(T))
              J.value(*Number);
            else
              J.value(Prog.Terms.isAtom(T) ? Prog.Terms.name(T)
                                           : Rows.text(Row, Column));
        });
    });
  }
  J.objectEnd();
  OS << '\n';
}

} // namespace fixopt::horn
