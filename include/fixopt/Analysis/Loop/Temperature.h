// An estimate of how often each block runs.
#ifndef FIXOPT_ANALYSIS_LOOP_TEMPERATURE_H
#define FIXOPT_ANALYSIS_LOOP_TEMPERATURE_H

#include "fixopt/Analysis/Loop/ControlFlow.h"

namespace fixopt {

/// Branch weights decide where there are some. Otherwise a loop is left once in
/// eight trips, and paths that end the program or unwind are all but never
/// taken.
class Temperature {
public:
  explicit Temperature(const ControlFlow &Flow);

  /// Runs for each run of the function.
  double of(unsigned Block) const { return Frequencies[Block]; }
  /// The share of \p From's runs that go on to its successor at \p Position.
  double probability(unsigned From, unsigned Position) const {
    return Probabilities[Flow.forward().firstEdge(From) + Position];
  }
  /// Whether it runs far less often than the loop, or function, around it.
  bool isCold(unsigned Block) const;

private:
  void weighEdges(unsigned Block, const BitVector &IsDoomed);

  const ControlFlow &Flow;
  std::vector<double> Frequencies, Probabilities;
};

/// Each loop in one piece behind its header, the likelier successor next where
/// it is ready, and cold blocks last.
std::vector<unsigned> orderByTemperature(const ControlFlow &Flow,
                                         const Temperature &Heat);

} // namespace fixopt

#endif
