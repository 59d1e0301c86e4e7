// Fourier-Motzkin elimination over the rationals, without its explosion.
//
// Every row of a shadow is a non-negative combination of the first rows; those
// that take part are its *history*. Only combinations with a minimal history
// are needed, since the others are sums of them. So a lower and an upper bound
// are combined only if no third row's history lies within their two. After k
// eliminations a minimal history has at most k + 1 members, which rules out
// most pairs at a glance (Chernikov, "The convolution of finite systems of
// linear inequalities", 1965).
#include "fixopt/Presburger/Farkas.h"

#include "Table.h"

#include "fixopt/Presburger/Simplex.h"

#include "llvm/ADT/Sequence.h"
#include "llvm/ADT/bit.h"

using namespace fixopt;
using namespace fixopt::presburger;
using llvm::seq;

namespace {

template <typename Number> class RationalProjection {
public:
  RationalProjection(Work &W, unsigned Variables)
      : W(W), Equalities(Variables + 1), Rows(Variables + 1) {}

  /// Leaves the equalities independent of each other.
  bool eliminate(ArrayRef<unsigned> Variables);
  /// The system over the first \p Variables variables.
  LinearSystem result(unsigned Variables) const;

  Work &W;
  Table<Number> Equalities, Rows;

private:
  bool substitute(ArrayRef<unsigned> Variables);
  std::optional<unsigned> cheapest(ArrayRef<unsigned> Variables) const;
  bool combineBounds(unsigned Variable, unsigned MaxHistory);
  bool isMinimal(ArrayRef<uint64_t> Joint, unsigned Lower,
                 unsigned Upper) const;

  /// A set of bits for each of the rows.
  Table<uint64_t> Histories{1};
};

} // namespace

/// Gaussian elimination, which solves for one of \p Variables where it can.
template <typename Number>
bool RationalProjection<Number>::substitute(ArrayRef<unsigned> Variables) {
  for (unsigned Index = Equalities.size(); Index--;) {
    if (!W.spend(Equalities.size() + Rows.size()))
      return false;
    RowRef<Number> Pivot = Equalities[Index];
    toLowestTerms(Pivot);
    std::optional<unsigned> Column;
    for (unsigned Variable : Variables)
      if (Pivot[Variable] != 0 &&
          (!Column || abs(Pivot[Variable]) < abs(Pivot[*Column])))
        Column = Variable;
    bool Stays = !Column;
    for (unsigned Other = 0; !Column && Other + 1 < Pivot.size(); ++Other)
      if (Pivot[Other] != 0)
        Column = Other;
    if (Column)
      for (Table<Number> *Part : {&Equalities, &Rows})
        for (RowRef<Number> Row : *Part)
          if (Row[*Column] != 0 && Row.data() != Pivot.data()) {
            cancel(W, Row, Pivot, *Column);
            toLowestTerms(Row);
          }
    if (!Stays || isZero(Pivot))
      Equalities.remove(Index);
  }
  return true;
}

/// The variable that still occurs and makes the fewest pairs.
template <typename Number>
std::optional<unsigned>
RationalProjection<Number>::cheapest(ArrayRef<unsigned> Variables) const {
  std::optional<std::pair<int64_t, unsigned>> Best;
  for (unsigned Variable : Variables) {
    int64_t Lower = 0, Upper = 0;
    for (ArrayRef<Number> Row : Rows) {
      Lower += Row[Variable] > 0;
      Upper += Row[Variable] < 0;
    }
    std::pair Own(Lower * Upper - Lower - Upper, Variable);
    if ((Lower || Upper) && (!Best || Own < *Best))
      Best = Own;
  }
  return Best ? std::optional(Best->second) : std::nullopt;
}

template <typename Number>
bool RationalProjection<Number>::isMinimal(ArrayRef<uint64_t> Joint,
                                           unsigned Lower,
                                           unsigned Upper) const {
  for (unsigned Third : seq(Histories.size())) {
    const uint64_t *Own = Histories[Third].data();
    uint64_t Outside = 0;
    for (uint64_t Word : Joint)
      Outside |= *Own++ & ~Word;
    if (!Outside && Third != Lower && Third != Upper)
      return false;
  }
  return true;
}

template <typename Number>
bool RationalProjection<Number>::combineBounds(unsigned Variable,
                                               unsigned MaxHistory) {
  Table<Number> Shadow(Rows.width());
  Table<uint64_t> ShadowHistories(Histories.width());
  SmallVector<unsigned, 32> Lowers, Uppers;
  for (unsigned Index : seq(Rows.size())) {
    if (int Sign = sign(Rows[Index][Variable])) {
      (Sign > 0 ? Lowers : Uppers).push_back(Index);
    } else {
      Shadow.append(Rows[Index]);
      ShadowHistories.append(Histories[Index]);
    }
  }
  unsigned Words = Histories.width();
  SmallVector<uint64_t, 4> Joint(Words);
  for (unsigned Lower : Lowers) {
    if (!W.spend(1 + Uppers.size() * Words / 8))
      return false;
    for (unsigned Upper : Uppers) {
      unsigned Members = 0;
      for (unsigned Word : seq(Words)) {
        Joint[Word] = Histories[Lower][Word] | Histories[Upper][Word];
        Members += llvm::popcount(Joint[Word]);
      }
      if (Members > MaxHistory)
        continue;
      if (!W.spend(1 + Rows.size() * Words / 32) ||
          Shadow.size() > MaxTableCells / (Shadow.width() + Words))
        return false;
      if (!isMinimal(Joint, Lower, Upper))
        continue;
      Shadow.append(Rows[Lower]);
      RowRef<Number> Row = Shadow.back();
      cancel(W, Row, Rows[Upper], Variable);
      toLowestTerms(Row);
      ShadowHistories.append(Joint);
    }
  }
  Rows = std::move(Shadow);
  Histories = std::move(ShadowHistories);
  return true;
}

template <typename Number>
bool RationalProjection<Number>::eliminate(ArrayRef<unsigned> Variables) {
  unsigned Words = Rows.size() / 64 + 1;
  if (!substitute(Variables) || Rows.size() > MaxTableCells / Words)
    return false;
  Histories = Table<uint64_t>(Words);
  for (unsigned Index : seq(Rows.size()))
    Histories.appendZeros()[Index / 64] = uint64_t(1) << Index % 64;
  unsigned Eliminated = 0;
  while (std::optional<unsigned> Variable = cheapest(Variables))
    if (!W.spend(Rows.size()) || !combineBounds(*Variable, ++Eliminated + 1))
      return false;
  return true;
}

template <typename Number>
LinearSystem RationalProjection<Number>::result(unsigned Variables) const {
  auto Convert = [&](const Table<Number> &From) {
    std::vector<LinearRow> To;
    To.reserve(From.size());
    for (ArrayRef<Number> Row : From)
      if (!isZero(Row))
        To.emplace_back(toLinearRow(Row.take_front(Variables)))
            .emplace_back(Row.back());
    return To;
  };
  return {Variables, Convert(Equalities), Convert(Rows)};
}

std::optional<LinearSystem>
fixopt::projectOverRationals(const LinearSystem &System,
                             ArrayRef<unsigned> Eliminated, Budget &Steps) {
  std::optional<LinearSystem> Shadow = computeExactly(
      Steps, [&](auto Kind, Work &W) -> std::optional<LinearSystem> {
        RationalProjection<NumberOf<decltype(Kind)>> Problem(W,
                                                             System.Variables);
        for (const LinearRow &Row : System.Equalities)
          Problem.Equalities.load(W, Row);
        for (const LinearRow &Row : System.Inequalities)
          Problem.Rows.load(W, Row);
        for (auto Row : Problem.Rows)
          toLowestTerms(Row);
        if (!Problem.eliminate(Eliminated))
          return std::nullopt;
        return Problem.result(System.Variables);
      });
  return Shadow ? withoutRedundantRows(*Shadow, Steps) : std::nullopt;
}

// The combinations with a minimal history correspond to the vertices and
// extreme rays of the polyhedron, so none of the rows is redundant.
template <typename Number>
static std::optional<LinearSystem> formsOf(Work &W,
                                           const LinearSystem &Polyhedron) {
  Table<Number> Given(Polyhedron.Variables + 1);
  for (const LinearRow &Row : Polyhedron.Equalities)
    Given.load(W, Row);
  for (const LinearRow &Row : Polyhedron.Inequalities)
    Given.load(W, Row);
  Given.appendZeros().back() = 1;

  // The variables are the form's coefficients, then a multiplier for each row.
  unsigned Coefficients = Given.width(), All = Coefficients + Given.size();
  if (Given.size() > MaxTableCells / All)
    return std::nullopt;
  RationalProjection<Number> Problem(W, All);
  for (unsigned Column : seq(Coefficients)) {
    RowRef<Number> Comparison = Problem.Equalities.appendZeros();
    Comparison[Column] = -1;
    for (unsigned Index : seq(Given.size()))
      Comparison[Coefficients + Index] = Given[Index][Column];
  }
  for (unsigned Multiplier :
       seq<unsigned>(Coefficients + Polyhedron.Equalities.size(), All))
    Problem.Rows.appendZeros()[Multiplier] = 1;
  if (!Problem.eliminate(llvm::to_vector(seq(Coefficients, All))))
    return std::nullopt;
  return Problem.result(Coefficients);
}

std::optional<LinearSystem>
fixopt::nonNegativeForms(const LinearSystem &Polyhedron, Budget &Steps) {
  std::optional<LinearSystem> Forms =
      computeExactly(Steps, [&](auto Kind, Work &W) {
        return formsOf<NumberOf<decltype(Kind)>>(W, Polyhedron);
      });
  // Only a vertex constrains the constant. Without one there are no points,
  // and the lemma does not apply.
  if (Forms && llvm::all_of(Forms->Inequalities, [&](const LinearRow &Row) {
        return Row[Polyhedron.Variables] == 0;
      }))
    return LinearSystem{Forms->Variables, {}, {}};
  return Forms;
}
