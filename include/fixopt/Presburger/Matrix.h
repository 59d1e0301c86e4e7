// Linear algebra over the integers. A matrix is a list of rows of equal length;
// unlike a constraint, such a row has no constant at its end.
//
// The *lattice* of some rows is the set of their integer combinations. A square
// matrix is *unimodular* if its inverse is an integer matrix too; it then maps
// the integer points onto themselves, as a loop transformation must. The
// *Hermite normal form* is the one basis of a lattice in which each row starts
// further right than the last, with a positive *pivot*, and the entries above a
// pivot are at least zero and less than it:
//
//     2  4  4                   2  1  3
//     2  1  3    has the form   0  3  1    and the null space (4, 1, -3).
//     4  5  7
//
// Source: Schrijver, "Theory of linear and integer programming" (1986), ch. 4.
#ifndef FIXOPT_PRESBURGER_MATRIX_H
#define FIXOPT_PRESBURGER_MATRIX_H

#include "fixopt/Presburger/LinearSystem.h"

namespace fixopt {

/// Has no rows of zeros.
std::vector<LinearRow> hermiteNormalForm(ArrayRef<LinearRow> Rows);

unsigned rank(ArrayRef<LinearRow> Rows);

/// A basis, in Hermite normal form, of the lattice of all integer vectors whose
/// product with each of \p Rows is zero.
std::vector<LinearRow> nullSpace(ArrayRef<LinearRow> Rows, unsigned Columns);

/// Nothing unless the matrix is square and its determinant is 1 or -1.
std::optional<std::vector<LinearRow>>
unimodularInverse(ArrayRef<LinearRow> Rows);

} // namespace fixopt

#endif
