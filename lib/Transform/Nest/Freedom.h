// What a nest pass may do.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_FREEDOM_H
#define FIXOPT_LIB_TRANSFORM_NEST_FREEDOM_H

namespace fixopt {

struct Freedom {
  bool Interchange = false, Distribute = false, Tile = false, Jam = false;
  bool Fuse = false, Contract = false, Unswitch = false, Unroll = false,
       Cache = false;
  /// Whether new counters may be affine functions of several old ones.
  bool Skew = false;
  /// Whether distribution may put scalars into arrays on the stack.
  bool Expand = false;
  /// Whether a cost model chooses. If not, all that is allowed and legal is
  /// done.
  bool IsSelective = false;
};

/// -fixopt-loop-force: not zero if choices are to be random instead of good.
unsigned forcedSeed();

} // namespace fixopt

#endif
