#ifndef FIXOPT_LIB_ANALYSIS_NEST_QUESTIONBUDGET_H
#define FIXOPT_LIB_ANALYSIS_NEST_QUESTIONBUDGET_H

#include <cstdint>

namespace fixopt {

/// -fixopt-omega-budget: the most that one question to the integer solver may
/// take, however much is left for its nest.
uint64_t stepsPerQuestion();

} // namespace fixopt

#endif
