// Which tests run before a new nest, and in which order.
//
// A test needs parameters, some of which the nest loads or divides for, and a
// load or a division needs tests that make it safe (see LiftInvariants.cpp). So
// the two take turns. For `for (i = 0; i < n; i++) { out[i] = ...;
// for (j = 0; j < (*first)->width; j++) ... }` the steps are:
//
//   test n >= 1                              the nest gets to *first
//   load p = *first
//   test out[0..n) apart from *first         p is what the nest would read
//   load w = p->width
//   test w >= 16, and then the whole arrays
#ifndef FIXOPT_LIB_TRANSFORM_NEST_EMISSION_TESTPLAN_H
#define FIXOPT_LIB_TRANSFORM_NEST_EMISSION_TESTPLAN_H

#include "fixopt/Analysis/Nest/Nest.h"

namespace fixopt {

/// Only Compute can trap. The tests have no effect until the next Branch.
struct TestStep {
  enum Kind {
    /// Copies the invariant at Index.
    Compute,
    /// Gives the symbol at Index its value.
    Parameter,
    /// Tests that the symbol at Index fits in Nest::ParameterBits.
    InRange,
    /// Tests Number.
    AtLeastZero,
    /// Tests that the two Extents share no byte.
    Apart,
    /// Goes to the original nest if a test has failed.
    Branch
  } What;
  unsigned Index = 0;
  Polynomial Number;
  SmallVector<Nest::Extent, 0> Extents;
};

/// Without \p TestsAssumptions, the steps only name the parameters.
std::vector<TestStep> planTests(const Nest &N, bool TestsAssumptions);

/// The part of a plan that turns small nests away.
struct SizeTests {
  /// They provide the parameters, with the tests that make that safe.
  std::vector<TestStep> Steps;
  /// The remaining tests of profit. Their parameters may be out of range.
  Constraints Sizes;
};

/// Nothing if \p Steps have no test of profit.
std::optional<SizeTests> sizeTestsAmong(ArrayRef<TestStep> Steps,
                                        const Nest &N);

/// Whether the model of \p N is right, untested, in every run of the program
/// that is defined, and for parameters of any size.
bool assumptionsFollowFromAccesses(const Nest &N);

} // namespace fixopt

#endif
