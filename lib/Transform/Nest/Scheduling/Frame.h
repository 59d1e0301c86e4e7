// A frame gives a nest other counters, in which it is still a nest of loops.
//
// Scheduling has two steps. The first finds a few frames in which dependences
// run forwards in as many loops as possible. The second sees the nest through
// each frame, as its *view*, and only has to permute, distribute, tile and jam
// the view's loops. The rows of the result are then put back into the source's
// counters. An in-place sweep over y and x in a time loop t, for instance, has
// the frame (t, t + y, t + x), in which all three loops can be tiled.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_SCHEDULING_FRAME_H
#define FIXOPT_LIB_TRANSFORM_NEST_SCHEDULING_FRAME_H

#include "Legality.h"
#include "Transform/Nest/Freedom.h"
#include "Transform/Nest/ScheduleTree.h"
#include "TripCounts.h"

namespace fixopt {

/// By statement of the source, and then by the depth of the loop.
using TripCounts = std::vector<SmallVector<TripCount, 4>>;

/// To run the view as it is written must be a legal order of the source.
struct Frame {
  struct Loop {
    /// Its symbol in the view, and its value in the source's counters.
    unsigned Counter;
    Polynomial Row;
    /// The depth of the source's loop that is as long, or NoNode if the
    /// statement runs in only one iteration.
    unsigned Depth;
  };
  struct Placement {
    unsigned Statement;
    SmallVector<Loop, 4> Loops;
  };

  /// The frame that changes nothing.
  explicit Frame(const Nest &N);

  /// A counter of the view that is named after one of the source's, or NoNode.
  unsigned addCounter(unsigned Name);
  unsigned nameOf(unsigned Counter) const;
  /// \p P, in the view's counters, for the statement at \p Position in the
  /// view.
  Polynomial inSource(Polynomial P, unsigned Position) const;
  /// The same for all the leaves and rows of a tree, whose rows have one
  /// polynomial for all statements.
  void toSource(ScheduleTree &Tree) const;
  /// Nothing if the users of some scalar would no longer share its loops, or if
  /// the rows cannot be solved for one old counter after the other.
  std::optional<Nest> viewOf(const Nest &N) const;

  /// In the order of the view's statements.
  std::vector<Placement> Placements;
  /// The view's loops that step through time, and by which others are skewed.
  SmallVector<unsigned, 1> TimeLoops;
  /// The view's loops by which others are skewed. Inside those others they
  /// would run along diagonals, whose lengths the cost model does not know.
  SmallVector<unsigned, 2> SkewSources;
  /// The view's statements that have become one more iteration of a loop.
  StatementSet Embedded = 0;
  /// Whether all that it does is to join sweeps that run once.
  bool OnlyFuses = false;
  /// For remarks.
  std::vector<std::string> Steps;

private:
  unsigned FirstNew;
  SmallVector<unsigned> Names;
};

/// What the searches for a frame go by.
struct FrameSearch {
  const Nest &N;
  const DependenceRelations &Relations;
  const Legality &Rules;
  const TripCounts &Trips;
  const NestNames &Names;
  Freedom Allowed;
  Budget &Steps;
};

/// Makes bands permutable by skewing, shifting, reversal and fusion. Nothing if
/// none of them is called for.
std::optional<Frame> findSkewedFrame(const FrameSearch &Given);

/// For a table that is filled by lengths or diagonals: its subscripts become
/// the counters.
std::optional<Frame> findTableFrame(const FrameSearch &Given);

/// For two innermost loops that are permutable, and neither of them parallel:
/// the outer one steps through their diagonals, along which the inner one is.
std::optional<Frame> findWavefrontFrame(const FrameSearch &Given);

/// A window, as in `for (j = 8 * i; j < 8 * i + w; j++)`, counts from zero
/// instead. Its loops then cover a rectangle, and keep their lengths in any
/// order.
std::optional<Frame> findWindowFrame(const Nest &N);

/// Moves each statement that follows an inner loop into it, as one more
/// iteration, so that the two loops around it can be interchanged, as in a
/// triangular solve. \p View is that of \p Base.
std::optional<Frame> findEmbeddingFrame(const Frame &Base, const Nest &View);

} // namespace fixopt

#endif
