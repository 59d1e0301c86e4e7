#include "fixopt/Analysis/Nest/Polyhedra.h"

#include "Presburger/Rows.h"

#include "QuestionBudget.h"
#include "llvm/Support/CommandLine.h"

using namespace llvm;

namespace fixopt {

static cl::opt<unsigned>
    OmegaBudget("fixopt-omega-budget", cl::init(20'000),
                cl::desc("Steps for one question about a loop nest"));

uint64_t stepsPerQuestion() { return OmegaBudget; }

namespace {

using Rows = presburger::Conjunction<int64_t>;

/// A column for each product of symbols in some polynomials, which must outlive
/// it, in the order of their first appearance.
class Encoding {
public:
  Encoding(std::initializer_list<ArrayRef<Polynomial>> Groups) {
    for (ArrayRef<Polynomial> Group : Groups)
      for (const Polynomial &P : Group)
        for (const Polynomial::Monomial &Product : make_first_range(P.terms()))
          if (!Product.empty() && columnOf(Product) == Products.size()) {
            Products.push_back(&Product);
            if (!isIndexed(Product))
              continue;
            if (AfterColumn.size() <= Product.front())
              AfterColumn.resize(Product.front() + 1);
            AfterColumn[Product.front()] = Products.size();
          }
  }

  ArrayRef<const Polynomial::Monomial *> products() const { return Products; }

  void write(const Polynomial &P, MutableArrayRef<int64_t> Row) const {
    for (const auto &[Product, Factor] : P.terms())
      Row[Product.empty() ? Products.size() : columnOf(Product)] = Factor;
  }

  Rows rowsOf(ArrayRef<Polynomial> Inequalities,
              ArrayRef<Polynomial> Equalities = {}) const {
    Rows System(Products.size());
    for (const Polynomial &P : Inequalities)
      write(P, System.Inequalities.appendZeros());
    for (const Polynomial &P : Equalities)
      write(P, System.Equalities.appendZeros());
    return System;
  }

private:
  /// Other products are looked up one by one.
  static constexpr unsigned MaxIndexed = 1024;

  static bool isIndexed(const Polynomial::Monomial &Product) {
    return Product.size() == 1 && Product.front() < MaxIndexed;
  }
  /// The number of columns if there is none for \p Product.
  size_t columnOf(const Polynomial::Monomial &Product) const {
    if (!isIndexed(Product))
      return find_if(Products, [&](auto *Own) { return *Own == Product; }) -
             Products.begin();
    unsigned Symbol = Product.front();
    unsigned After = Symbol < AfterColumn.size() ? AfterColumn[Symbol] : 0;
    return After ? After - 1 : Products.size();
  }

  SmallVector<const Polynomial::Monomial *, 24> Products;
  /// For each of the first symbols, one more than its column, or zero.
  SmallVector<unsigned, 256> AfterColumn;
};

} // namespace

static Satisfiability solve(const Rows &System,
                            std::vector<Integer> *Model = nullptr) {
  Budget Steps(OmegaBudget);
  return decide(System, Steps, Model);
}

/// Turns Row >= 0 into Row < 0, and back. False, with no change, if the result
/// would not fit.
static bool complement(MutableArrayRef<int64_t> Row) {
  if (is_contained(Row.drop_back(), INT64_MIN))
    return false;
  presburger::negate(Row.drop_back());
  Row.back() = ~Row.back();
  return true;
}

/// Whether the inequality at \p Index follows from the other rows.
static bool isImplied(Rows &System, unsigned Index) {
  if (!complement(System.Inequalities[Index]))
    return false;
  bool Implied = solve(System) == Satisfiability::Unsat;
  complement(System.Inequalities[Index]);
  return Implied;
}

/// Whether \p Wanted is one of \p Known, or a constant, plus a constant that is
/// not negative.
static bool isPlainlyImplied(ArrayRef<Polynomial> Known,
                             const Polynomial &Wanted) {
  auto Varying = [](const Polynomial &P) {
    return P.terms().drop_front(P.constantTerm() != 0);
  };
  ArrayRef<Polynomial::Term> Terms = Varying(Wanted);
  return (Terms.empty() && Wanted.constantTerm() >= 0) ||
         any_of(Known, [&](const Polynomial &P) {
           return P.constantTerm() <= Wanted.constantTerm() &&
                  Varying(P) == Terms;
         });
}

static std::optional<int64_t> narrowed(const Integer &Number) {
  return abs(Number) < (int64_t(1) << 48) ? std::optional(int64_t(Number))
                                          : std::nullopt;
}

bool maySatisfy(ArrayRef<Polynomial> Inequalities,
                ArrayRef<Polynomial> Equalities) {
  Encoding Columns{Inequalities, Equalities};
  return solve(Columns.rowsOf(Inequalities, Equalities)) !=
         Satisfiability::Unsat;
}

bool implies(ArrayRef<Polynomial> Known, const Polynomial &Wanted) {
  if (isPlainlyImplied(Known, Wanted))
    return true;
  Encoding Columns{Known, Wanted};
  Rows System = Columns.rowsOf(Known);
  Columns.write(Wanted, System.Inequalities.appendZeros());
  return isImplied(System, Known.size());
}

std::optional<int64_t> onlyValue(const Polynomial &P,
                                 ArrayRef<Polynomial> Inequalities,
                                 ArrayRef<Polynomial> Equalities) {
  Encoding Columns{Inequalities, Equalities, P};
  Rows System = Columns.rowsOf(Inequalities, Equalities);
  std::vector<Integer> Model;
  if (solve(System, &Model) != Satisfiability::Sat)
    return std::nullopt;
  MutableArrayRef<int64_t> Row = System.Inequalities.appendZeros();
  Columns.write(P, Row);
  Integer Varying;
  for (auto [Value, Factor] : zip_first(Model, Row))
    Varying += Value * Factor;
  std::optional<int64_t> Found = narrowed(Varying + Row.back());
  if (!Found || abs(Varying) >= INT64_MAX)
    return std::nullopt;
  // P is never less than it is in the model, and never more.
  Row.back() = -int64_t(Varying);
  if (!isImplied(System, Inequalities.size()))
    return std::nullopt;
  presburger::negate(Row);
  return isImplied(System, Inequalities.size()) ? Found : std::nullopt;
}

std::optional<Constraints> eliminate(ArrayRef<Polynomial> Inequalities,
                                     ArrayRef<unsigned> Symbols) {
  Encoding Columns{Inequalities};
  SmallVector<unsigned> Gone;
  for (auto [Column, Product] : enumerate(Columns.products()))
    if (is_contained(Symbols, Product->front()))
      Gone.push_back(Column);
  Budget Steps(OmegaBudget);
  std::optional<LinearSystem> Rest =
      project(Columns.rowsOf(Inequalities), Gone, Steps);
  if (!Rest)
    return std::nullopt;
  Constraints Result;
  Result.reserve(Rest->Inequalities.size());
  for (const LinearRow &Row : Rest->Inequalities) {
    if (!all_of(Row, narrowed))
      return std::nullopt;
    Polynomial &P = Result.emplace_back(int64_t(Row.back()));
    for (auto [Product, Factor] : zip_first(Columns.products(), Row))
      if (Factor != 0)
        P = P + Polynomial::of({*Product, int64_t(Factor)});
  }
  return Result;
}

// Fourier-Motzkin elimination is exact over the integers if all lower bounds of
// the symbol, or all its upper bounds, have the factor one (Pugh, "The Omega
// test", 1991). Each step may make new factors, so each is checked.
std::optional<Constraints> eliminateExactly(ArrayRef<Polynomial> Inequalities,
                                            ArrayRef<unsigned> Symbols) {
  std::optional<Constraints> Rest = Constraints(Inequalities);
  for (unsigned Symbol : reverse(Symbols)) {
    auto IsScaled = [&](int Side) {
      return any_of(*Rest, [&](const Polynomial &C) {
        return C.coefficientOf(Symbol).constantTerm() * Side > 1;
      });
    };
    if ((IsScaled(1) && IsScaled(-1)) || !(Rest = eliminate(*Rest, Symbol)))
      return std::nullopt;
  }
  return Rest;
}

Constraints withoutImplied(Constraints Wanted, ArrayRef<Polynomial> Known) {
  erase_if(Wanted,
           [&](const Polynomial &P) { return isPlainlyImplied(Known, P); });
  if (Wanted.empty())
    return Wanted;
  Encoding Columns{Known, Wanted};
  Rows System = Columns.rowsOf(Known);
  for (const Polynomial &P : Wanted)
    Columns.write(P, System.Inequalities.appendZeros());
  for (size_t Index = Wanted.size(); Index--;)
    if (isImplied(System, Known.size() + Index)) {
      System.Inequalities.remove(Known.size() + Index);
      Wanted.erase(Wanted.begin() + Index);
    }
  return Wanted;
}

} // namespace fixopt
