// The dependences of a nest, as relations between iterations.
#ifndef FIXOPT_LIB_ANALYSIS_NEST_DEPENDENCE_RELATIONS_H
#define FIXOPT_LIB_ANALYSIS_NEST_DEPENDENCE_RELATIONS_H

#include "fixopt/Analysis/Nest/Dependences.h"
#include "fixopt/Support/Budget.h"

namespace fixopt {

/// The pairs of instances in which two accesses touch the same bytes, the
/// source's first, and which first differ in one given loop.
struct DependenceRelation {
  Dependence::Kind What;
  /// Statements, and positions in their accessesOf().
  unsigned Source, Sink, SourceAccess, SinkAccess;
  /// Both belong to an update such as an integer sum, whose order is free.
  bool IsReduction = false;
  /// The depth of the loop that carries it, or Distances.size() if all shared
  /// counters are equal.
  unsigned Level = 0;
  /// For each shared loop: sink minus source, if the equalities fix that.
  SmallVector<std::optional<int64_t>, 4> Distances;
  /// Its columns are the source's counters, the sink's, and then
  /// DependenceRelations::Parameters. The first inequality of a carried
  /// relation says that the sink is later in that loop. The others come from
  /// partial overlap, the domains and the assumptions.
  LinearSystem Pairs;
};

struct DependenceRelations {
  /// The parameters, and products of them, that any statement's domain or
  /// subscripts mention.
  SmallVector<Polynomial::Monomial, 4> Parameters;
  /// None is known to be empty. They are ordered by source, sink, source's
  /// access, sink's access and level.
  std::vector<DependenceRelation> All;
};

/// Nothing if \p Steps runs out.
std::optional<DependenceRelations> findRelations(const Nest &N, Budget &Steps);

/// Splits the relations by their direction in each shared loop. There may be
/// exponentially many parts. Nothing if \p Steps runs out.
std::optional<std::vector<Dependence>>
splitByDirections(const Nest &N, const DependenceRelations &Relations,
                  Budget &Steps);

/// One such part of \p R, for a remark, at the cost of a few questions for each
/// loop. The counter \p Backwards, a symbol of the nest or NoNode, runs
/// backwards in it if it does anywhere in \p R.
Dependence exampleOf(const Nest &N, const DependenceRelations &Relations,
                     const DependenceRelation &R, unsigned Backwards);

/// As distancesOf() in Dependences.h. What \p Steps does not suffice for is
/// left open.
SmallVector<std::optional<int64_t>, 4>
distancesOf(const Nest &N, const Dependence &D, Budget &Steps);

} // namespace fixopt

#endif
