// The exact dependences between the statements of a nest.
#ifndef FIXOPT_ANALYSIS_NEST_DEPENDENCES_H
#define FIXOPT_ANALYSIS_NEST_DEPENDENCES_H

#include "fixopt/Analysis/Nest/Nest.h"
#include "fixopt/Analysis/SourceNames.h"

namespace fixopt {

/// The instances of two accesses that touch the same cell, with one direction
/// in each loop that they share. The source's instance runs first.
struct Dependence {
  enum Kind { Flow, Anti, Output } What;
  /// Statements, and positions in their accessesOf().
  unsigned Source, Sink, SourceAccess, SinkAccess;
  /// For each shared loop: its counter, and the sign of sink minus source.
  SmallVector<std::pair<unsigned, int>, 4> Directions;
  /// Both belong to an update such as an integer sum, whose order is free.
  bool IsReduction = false;

  /// Zero also for a loop that they do not share.
  int directionOf(unsigned Counter) const;
};

std::vector<Dependence> findDependences(const Nest &N);

/// Whether \p S only combines its cell, by an integer operation whose order is
/// free, with a value that does not depend on it.
bool isReduction(const Nest &N, const Nest::Statement &S);

/// Whether two accesses can touch the same bytes while the first \p SharedLoops
/// counters agree. With \p Earlier, also with the next counter of \p OfB less
/// than that of \p OfA.
bool mayMeet(const Nest &N, const Nest::Access &A, const Nest::Context &OfA,
             const Nest::Access &B, const Nest::Context &OfB,
             unsigned SharedLoops, bool Earlier = false);

/// For each shared loop, sink minus source where that is always the same.
SmallVector<std::optional<int64_t>, 4> distancesOf(const Nest &N,
                                                   const Dependence &D);

/// Names things as the source does, as in "a[i - 1][j] at line 7".
class NestNames {
public:
  NestNames(const Nest &N, const SourceNames &Names) : N(N), Names(Names) {}
  std::string ofCounter(unsigned Counter) const;
  std::string of(const Nest::Access &Cell) const;
  /// As in "flow dependence from ... to ...".
  std::string of(const Dependence &D) const;
  std::string directionsOf(const Dependence &D) const;
  std::string of(const Polynomial &P) const;

private:
  const Nest &N;
  const SourceNames &Names;
};

} // namespace fixopt

#endif
