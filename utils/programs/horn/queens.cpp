// The n-queens constraints as one BDD, with fixopt's package or, if BUDDY is
// defined, with BuDDy. Both get the same operations in the same order.
//
// usage: queens N [BUDDY-NODES BUDDY-CACHE]
#include <cstdio>
#include <cstdlib>

#ifdef BUDDY
#include <bdd.h>

struct Package {
  using Function = bdd;
  Package(int Variables, char **Sizes) {
    bdd_init(std::atoi(Sizes[0]), std::atoi(Sizes[1]));
    bdd_setmaxincrease(1 << 24);
    bdd_gbc_hook(nullptr);
    bdd_setvarnum(Variables);
  }
  bdd constant(bool Value) { return Value ? bddtrue : bddfalse; }
  bdd variable(int Index) { return bdd_ithvar(Index); }
  bdd negate(const bdd &F) { return !F; }
  bdd conjoin(const bdd &F, const bdd &G) { return F & G; }
  bdd disjoin(const bdd &F, const bdd &G) { return F | G; }
  bdd implies(const bdd &F, const bdd &G) { return F >> G; }
  double countModels(const bdd &F, int) { return bdd_satcount(F); }
  size_t size(const bdd &F) { return bdd_nodecount(F); }
};
#else
#include "fixopt/Horn/Bdd.h"

struct Package : fixopt::horn::BddManager {
  using Function = fixopt::horn::Bdd;
  Package(int, char **) : BddManager(1U << 28) {}
  Function constant(bool Value) { return Value ? True : False; }
  size_t size(Function F) { return innerNodes(F).size(); }
};
#endif

int main(int, char **Argv) {
  int N = std::atoi(Argv[1]);
  Package P(N * N, Argv + 2);
  Package::Function Board = P.constant(true);
  for (int Row = 0; Row != N; ++Row) {
    Package::Function Occupied = P.constant(false);
    for (int Column = 0; Column != N; ++Column)
      Occupied = P.disjoin(Occupied, P.variable(Row * N + Column));
    Board = P.conjoin(Board, Occupied);
  }
  for (int Square = 0; Square != N * N; ++Square) {
    Package::Function Safe = P.constant(true);
    for (int Other = 0; Other != N * N; ++Other) {
      int Down = Other / N - Square / N, Across = Other % N - Square % N;
      if (Other != Square && (!Down || !Across || Down * Down == Across * Across))
        Safe = P.conjoin(Safe, P.negate(P.variable(Other)));
    }
    Board = P.conjoin(Board, P.implies(P.variable(Square), Safe));
  }
  std::printf("%.0f solutions, %zu nodes\n", P.countModels(Board, N * N),
              P.size(Board));
}
