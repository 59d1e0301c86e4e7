// A planned nest as a function of C, which does what the emitted IR would.
//
// The function takes the nest's inputs, and then a pointer for each of its
// results. It returns 0, and has changed nothing, if a run-time test fails and
// the original nest must run. Otherwise it runs the new loops and returns 1.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_PRINTING_CNEST_H
#define FIXOPT_LIB_TRANSFORM_NEST_PRINTING_CNEST_H

#include "CVariables.h"
#include "Transform/Nest/NestFinder.h"

namespace fixopt {

struct PrintedNest {
  /// Why there is no C, if there is none.
  std::string Failure;
  std::string Name, Text;
  std::vector<CInput> Inputs;
  /// The definitions that must precede it, by name.
  std::map<std::string, std::string> Helpers;
};

PrintedNest printAsC(const NestPlan &Plan, const SourceNames &Source,
                     StringRef Name);

} // namespace fixopt

#endif
