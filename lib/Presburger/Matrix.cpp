// Everything here is read off a Hermite normal form. Row operations on the
// matrix (A | I) record themselves in its right half: they lead to (UA | U).
#include "fixopt/Presburger/Matrix.h"

#include "Table.h"

using namespace fixopt;
using namespace fixopt::presburger;

/// Leaves \p Row its remainder by the positive entry of \p Pivot in \p Column.
static void reduce(LinearRow &Row, const LinearRow &Pivot, unsigned Column) {
  Integer Quotient = floorDiv(Row[Column], Pivot[Column]);
  if (Quotient != 0)
    for (auto [Entry, Subtrahend] : llvm::zip_equal(Row, Pivot))
      Entry -= Quotient * Subtrahend;
}

/// Euclid's algorithm on a column: leaves a positive entry in the first of
/// \p Rows, and zeros below it. False if there are only zeros.
static bool gatherColumn(llvm::MutableArrayRef<LinearRow> Rows,
                         unsigned Column) {
  auto IsSmaller = [&](const LinearRow &A, const LinearRow &B) {
    return A[Column] != 0 &&
           (B[Column] == 0 || abs(A[Column]) < abs(B[Column]));
  };
  for (bool Done = false; !Done;) {
    std::swap(Rows.front(), *llvm::min_element(Rows, IsSmaller));
    if (Rows.front()[Column] == 0)
      return false;
    if (Rows.front()[Column] < 0)
      negate(Rows.front());
    Done = true;
    for (LinearRow &Row : Rows.drop_front()) {
      reduce(Row, Rows.front(), Column);
      Done &= Row[Column] == 0;
    }
  }
  return true;
}

std::vector<LinearRow> fixopt::hermiteNormalForm(ArrayRef<LinearRow> Rows) {
  std::vector<LinearRow> Form(Rows);
  size_t Pivots = 0;
  for (unsigned Column = 0; Pivots < Form.size() && Column < Form[0].size();
       ++Column) {
    if (!gatherColumn(llvm::MutableArrayRef(Form).drop_front(Pivots), Column))
      continue;
    for (size_t Above = 0; Above < Pivots; ++Above)
      reduce(Form[Above], Form[Pivots], Column);
    ++Pivots;
  }
  Form.resize(Pivots);
  return Form;
}

unsigned fixopt::rank(ArrayRef<LinearRow> Rows) {
  return hermiteNormalForm(Rows).size();
}

static std::vector<LinearRow> formBesideIdentity(std::vector<LinearRow> Rows) {
  for (auto [Index, Row] : llvm::enumerate(Rows)) {
    size_t Width = Row.size();
    Row.resize(Width + Rows.size());
    Row[Width + Index] = 1;
  }
  return hermiteNormalForm(Rows);
}

std::vector<LinearRow> fixopt::nullSpace(ArrayRef<LinearRow> Rows,
                                         unsigned Columns) {
  std::vector<LinearRow> Transposed(Columns), Basis;
  for (const LinearRow &Row : Rows)
    for (auto [Column, Entry] : llvm::zip_equal(Transposed, Row))
      Column.push_back(Entry);
  for (ArrayRef<Integer> Row : formBesideIdentity(std::move(Transposed)))
    if (isZero(Row.drop_back(Columns)))
      Basis.emplace_back(Row.take_back(Columns));
  return Basis;
}

std::optional<std::vector<LinearRow>>
fixopt::unimodularInverse(ArrayRef<LinearRow> Rows) {
  size_t Size = Rows.size();
  if (llvm::any_of(Rows, [&](auto &Row) { return Row.size() != Size; }))
    return std::nullopt;
  std::vector<LinearRow> Inverse = formBesideIdentity(Rows);
  // With ones on the diagonal, the left half is the identity.
  for (auto [Index, Row] : llvm::enumerate(Inverse)) {
    if (Row[Index] != 1)
      return std::nullopt;
    Row.erase(Row.begin(), Row.begin() + Size);
  }
  return Inverse;
}
