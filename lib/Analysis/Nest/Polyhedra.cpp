#include "fixopt/Analysis/Nest/Polyhedra.h"

#include "llvm/Support/CommandLine.h"

using namespace llvm;

namespace fixopt {

static cl::opt<unsigned>
    OmegaBudget("fixopt-omega-budget", cl::init(20'000),
                cl::desc("Steps for one question about a loop nest"));

namespace {

struct Encoding {
  Encoding(ArrayRef<Polynomial> Inequalities, ArrayRef<Polynomial> Equalities,
           const Polynomial &Also = {}) {
    for (ArrayRef<Polynomial> Group :
         {Inequalities, Equalities, ArrayRef(Also)})
      for (const Polynomial &P : Group)
        for (const Polynomial::Term &T : P.terms())
          if (!T.first.empty() && !is_contained(Columns, T.first))
            Columns.push_back(T.first);
    System.Variables = Columns.size();
    for (const Polynomial &P : Inequalities)
      System.Inequalities.push_back(rowOf(P));
    for (const Polynomial &P : Equalities)
      System.Equalities.push_back(rowOf(P));
  }

  LinearRow rowOf(const Polynomial &P) const {
    LinearRow Row(Columns.size() + 1);
    for (const Polynomial::Term &T : P.terms())
      Row[find(Columns, T.first) - Columns.begin()] = Integer(T.second);
    return Row;
  }

  Satisfiability solve(std::vector<Integer> *Model = nullptr) const {
    uint64_t Steps = OmegaBudget;
    return decide(System, Steps, Model);
  }

  SmallVector<Polynomial::Monomial, 16> Columns;
  LinearSystem System;
};

} // namespace

static std::optional<int64_t> narrowed(const Integer &Number) {
  return abs(Number) < (int64_t(1) << 48) ? std::optional(int64_t(Number))
                                          : std::nullopt;
}

bool maySatisfy(ArrayRef<Polynomial> Inequalities,
                ArrayRef<Polynomial> Equalities) {
  return Encoding(Inequalities, Equalities).solve() != Satisfiability::Unsat;
}

bool implies(ArrayRef<Polynomial> Known, const Polynomial &Wanted) {
  if (is_contained(Known, Wanted))
    return true;
  Constraints Contrary(Known);
  Contrary.push_back(Polynomial(-1) - Wanted);
  return !maySatisfy(Contrary);
}

std::optional<int64_t> onlyValue(const Polynomial &P,
                                 ArrayRef<Polynomial> Inequalities,
                                 ArrayRef<Polynomial> Equalities) {
  Encoding Problem(Inequalities, Equalities, P);
  std::vector<Integer> Model;
  if (Problem.solve(&Model) != Satisfiability::Sat)
    return std::nullopt;
  Model.emplace_back(1);
  Integer Sum;
  for (auto [Factor, Value] : zip(Problem.rowOf(P), Model))
    Sum += Factor * Value;
  std::optional<int64_t> Found = narrowed(Sum);
  for (int Side : {1, -1}) {
    Constraints Beyond(Inequalities);
    Beyond.push_back((P - Found.value_or(0)) * Side - 1);
    if (maySatisfy(Beyond, Equalities))
      return std::nullopt;
  }
  return Found;
}

std::optional<Constraints> eliminate(ArrayRef<Polynomial> Inequalities,
                                     ArrayRef<unsigned> Symbols) {
  Encoding Problem(Inequalities, {});
  SmallVector<unsigned> Gone;
  for (auto [Column, Product] : enumerate(Problem.Columns))
    if (is_contained(Symbols, Product.front()))
      Gone.push_back(Column);
  uint64_t Steps = OmegaBudget;
  std::optional<LinearSystem> Rest = project(Problem.System, Gone, Steps);
  if (!Rest)
    return std::nullopt;
  Problem.Columns.emplace_back();
  Constraints Result;
  for (const LinearRow &Row : Rest->Inequalities) {
    Polynomial &P = Result.emplace_back();
    for (auto [Product, Factor] : zip(Problem.Columns, Row)) {
      if (!narrowed(Factor))
        return std::nullopt;
      if (Factor != 0)
        P = P + Polynomial::of({Product, *narrowed(Factor)});
    }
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
  erase_if(Wanted, [&](const Polynomial &P) { return is_contained(Known, P); });
  for (size_t Index = Wanted.size(); Index--;) {
    Constraints Others(Known);
    Others.append(Wanted.begin(), Wanted.begin() + Index);
    Others.append(Wanted.begin() + Index + 1, Wanted.end());
    if (implies(Others, Wanted[Index]))
      Wanted.erase(Wanted.begin() + Index);
  }
  return Wanted;
}

} // namespace fixopt
