// Random relations for the tests.
#ifndef FIXOPT_TEST_UNIT_PRESBURGER_RELATIONS_H
#define FIXOPT_TEST_UNIT_PRESBURGER_RELATIONS_H

#include "Systems.h"

#include "fixopt/Presburger/Relation.h"

namespace fixopt::test {

/// A few sparse rows, with up to two existentials, some of them divisions. A
/// positive \p Box bounds all columns on both sides.
inline LinearSystem randomPiece(std::mt19937 &Random, unsigned Visible,
                                int Box) {
  auto NewRow = [&](unsigned Variables) {
    LinearRow Row = rows(randomTable(Random, 1, Variables + 1, 3))[0];
    for (Integer &Entry : llvm::drop_end(Row))
      if (Random() % 2)
        Entry /= 3;
    return Row;
  };
  LinearSystem Piece{Visible, {}, {}};
  for (unsigned Count = Random() % 5 / 2; Count--;) {
    if (Piece.Inequalities.empty() && Random() % 2)
      ++Piece.Variables;
    else
      addDivision(Piece, NewRow(Piece.Variables), Integer(2 + Random() % 3));
  }
  for (unsigned Count = 1 + Random() % 3; Count--;)
    (Random() % 6 ? Piece.Inequalities : Piece.Equalities)
        .push_back(NewRow(Piece.Variables));
  for (unsigned Column = 0; Box && Column < Piece.Variables; ++Column)
    for (int Side : {1, -1}) {
      LinearRow &Row = Piece.Inequalities.emplace_back(Piece.Variables + 1);
      Row[Column] = Side;
      Row.back() = Box;
    }
  return Piece;
}

inline std::vector<LinearSystem> randomPieces(std::mt19937 &Random,
                                              unsigned Visible, int Box) {
  std::vector<LinearSystem> Pieces(1 + Random() % 2);
  for (LinearSystem &Piece : Pieces)
    Piece = randomPiece(Random, Visible, Box);
  return Pieces;
}

inline IntegerRelation unionOf(RelationSpace Space,
                               ArrayRef<LinearSystem> Pieces) {
  IntegerRelation Union(Space);
  for (const LinearSystem &Piece : Pieces)
    Union.addPiece(Piece);
  return Union;
}

} // namespace fixopt::test

#endif
