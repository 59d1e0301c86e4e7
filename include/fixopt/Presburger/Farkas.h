// Projection over the rationals, and the affine forms that are never negative
// on a polyhedron.
//
// The affine form of Farkas' lemma says that c.x + d is at least zero all over
// a polyhedron that is not empty exactly if it is a sum of multiples of the
// polyhedron's rows and of the constant 1, where only the *multipliers* of
// equalities may be negative. Comparing coefficients gives linear equations in
// c, d and the multipliers, and projecting the multipliers away leaves
// constraints on c and d alone. For 0 <= x <= 5,
//
//     c x + d  =  l0 + l1 x + l2 (5 - x)     with l0, l1, l2 >= 0
//
// gives c = l1 - l2 and d = l0 + 5 l2, and from those d >= 0 and 5c + d >= 0:
// one row for each vertex. The multipliers may be fractions, so `project`,
// which rounds as if all variables were integers, would lose some of the forms.
//
// Sources: Schrijver, "Theory of linear and integer programming" (1986),
// corollary 7.1h; Feautrier, "Some efficient solutions to the affine scheduling
// problem" (1992), for its use in scheduling.
#ifndef FIXOPT_PRESBURGER_FARKAS_H
#define FIXOPT_PRESBURGER_FARKAS_H

#include "fixopt/Presburger/LinearSystem.h"

namespace fixopt {

/// The exact shadow of the rational solutions, without redundant inequalities.
/// The result has the same columns, those of \p Eliminated all zero, and may
/// have equalities. There is none if the steps run out.
std::optional<LinearSystem> projectOverRationals(const LinearSystem &System,
                                                 ArrayRef<unsigned> Eliminated,
                                                 Budget &Steps);

/// For a polyhedron in n variables, the cone of all (c_0, ..., c_n) such that
/// c_0 x_0 + ... + c_{n-1} x_{n-1} + c_n >= 0 at each of its rational points.
/// The result has n + 1 variables, zero constants and no redundant rows: an
/// inequality for each vertex and extreme ray, and an equality for each
/// independent line. An empty polyhedron allows every form, and so gives no
/// rows. There is no result if the steps run out.
std::optional<LinearSystem> nonNegativeForms(const LinearSystem &Polyhedron,
                                             Budget &Steps);

} // namespace fixopt

#endif
