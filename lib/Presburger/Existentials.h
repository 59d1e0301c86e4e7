// Getting rid of the existentials of a piece. Relation.h has the terms.
#ifndef FIXOPT_LIB_PRESBURGER_EXISTENTIALS_H
#define FIXOPT_LIB_PRESBURGER_EXISTENTIALS_H

#include "fixopt/Presburger/Relation.h"

namespace fixopt::presburger {

/// Tidies the rows, and removes the columns from \p Kept on that can go without
/// loss and without more rows. False if that shows the piece to be empty.
bool removeEasyExistentials(LinearSystem &Piece, unsigned Kept);

/// The same, and then tries whether the equalities fix more existentials: with
/// i = 2e, the division floor((i + 1) / 2) is e.
bool simplifyPiece(LinearSystem &Piece, unsigned Visible);

/// Makes room for \p Count columns of zeros before the one numbered \p At.
void insertColumns(LinearSystem &System, unsigned At, unsigned Count);

/// \p Row over \p Variables, with each of its columns moved as \p Columns says.
LinearRow moved(const LinearRow &Row, ArrayRef<unsigned> Columns,
                unsigned Variables);

/// floor(Numerator / Denominator), over the columns before its own.
struct Division {
  LinearRow Numerator;
  Integer Denominator;
};

/// A piece whose columns are the visible ones, those of its divisions, and then
/// those of the *hidden* existentials. Its rows imply what its divisions say.
/// Without hidden ones, a point is outside exactly if it breaks a row.
struct DividedPiece {
  LinearSystem Rows;
  unsigned Visible;
  std::vector<Division> Divisions;

  unsigned firstHidden() const { return Visible + Divisions.size(); }
  /// The column of the division, which is added unless it is there. The
  /// numerator has the piece's columns, and mentions no hidden one.
  unsigned divide(const LinearRow &Numerator, const Integer &Denominator);
};

/// The same points in pieces that are not empty, and have no hidden columns.
std::optional<std::vector<DividedPiece>>
dividedPieces(const IntegerRelation &Relation, Budget &Steps);

} // namespace fixopt::presburger

#endif
