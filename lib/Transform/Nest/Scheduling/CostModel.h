// Estimates the cycles of a piece of a schedule.
//
// Its *computation* is the instructions of the innermost loop, in vectors if
// LLVM's vectoriser will take it, or else the latency of its recurrence if that
// is longer. Its *traffic* is the lines that each cache misses: a cache keeps
// what one iteration of a loop touches if that fits, so the outermost such loop
// brings in each of its lines once.
//
// Where the model is in doubt, it errs in favour of the original nest.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_SCHEDULING_COSTMODEL_H
#define FIXOPT_LIB_TRANSFORM_NEST_SCHEDULING_COSTMODEL_H

#include "Footprint.h"
#include "Piece.h"
#include "Sizes.h"
#include "Transform/Nest/Target/TargetDescription.h"

namespace fixopt {

class CostModel {
public:
  /// \p N is the view through \p Placed. \p Branchless is of the source.
  /// \p IsOriginal stands for the loops that LLVM gets without us.
  CostModel(const Nest &N, const Frame &Placed, const Legality &Rules,
            const Sizes &Lengths, const TargetDescription &Target,
            StatementSet Branchless, bool IsOriginal)
      : N(N), Placed(Placed), Rules(Rules), Lengths(Lengths), Target(Target),
        Branchless(Branchless), IsOriginal(IsOriginal) {}

  double cyclesOf(const Piece &P, const Scenario &Case) const;
  double cyclesOf(ArrayRef<Piece> All, const Scenario &Case) const;
  /// The longest run of a loop, in any statement of \p Set.
  double tripsOf(StatementSet Set, unsigned Counter,
                 const Scenario &Case) const;
  /// \p Set without its embedded statements. In a jammed band those run only at
  /// the edges.
  StatementSet interiorOf(StatementSet Set) const;
  /// Whether LLVM will unroll the loop away when it is innermost.
  bool isTiny(StatementSet Set, unsigned Counter) const;
  /// What an iteration of the innermost loop has to wait for: nothing, a sum or
  /// the like, or the element that the one before has written.
  enum class Recurrence { None, Accumulation, Sweep };
  Recurrence recurrenceOf(StatementSet Set, Legality::Path Path) const;

  /// Whether \p P walks through memory in order, with nothing to wait for and
  /// nothing that it could use again sooner. No other order is then better.
  bool isPlainSweep(const Piece &P) const;

  /// What some statements with the same loops do, in whatever order.
  struct Body {
    SmallVector<Reference, 8> References;
    SmallVector<Stream, 4> Streams;
    /// Each once, operands first, and whether it is evaluated for certain.
    SmallVector<std::pair<unsigned, bool>, 16> Expressions;
    /// The constraints that some of the statements have and others lack.
    size_t Differences = 0;
    /// The counters, by depth.
    ArrayRef<unsigned> Counters;

    size_t depthOf(unsigned Counter) const {
      return llvm::find(Counters, Counter) - Counters.begin();
    }
  };
  const Body &bodyOf(StatementSet Set) const;

  const Nest &N;
  const Frame &Placed;
  const Legality &Rules;
  const Sizes &Lengths;
  const TargetDescription &Target;

private:
  class Computation;
  /// For one iteration of the innermost loop.
  struct Pace {
    double Scalar = 0, Vector = 0, Latency = 0, Startup = 0;
    /// Whether it updates elements that the next run of the loop updates again.
    bool Revisits = false;
    /// 1 if it stays scalar.
    unsigned Lanes = 1;
  };

  const TripCount *hintOf(unsigned Statement, unsigned Counter) const;
  double averageTripsOf(StatementSet Set, unsigned Counter,
                        const Scenario &Case) const;
  Pace paceOf(StatementSet Set, const Piece &P, size_t Loops, bool IsJammed,
              bool ConditionsHold) const;
  double computationOf(StatementSet Set, const Piece &P,
                       const Scenario &Case) const;
  double trafficOf(const Piece &P, const Scenario &Case) const;

  StatementSet Branchless;
  bool IsOriginal;
  mutable std::map<StatementSet, Body> Bodies;
};

} // namespace fixopt

#endif
