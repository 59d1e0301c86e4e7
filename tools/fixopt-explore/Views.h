// Each of these adds to the page what some of its views show.
#ifndef FIXOPT_TOOLS_FIXOPT_EXPLORE_VIEWS_H
#define FIXOPT_TOOLS_FIXOPT_EXPLORE_VIEWS_H

#include "Page.h"
#include "Program.h"

namespace fixopt::vliw {
struct Machine;
} // namespace fixopt::vliw

namespace fixopt::explore {

/// Facts, solver traces and graphs of the code as it was written.
void addAnalyses(Page &Out, const Program &Code);

/// The steps and remarks of pipeline number \p Number.
Error addPasses(Page &Out, const Program &Code, unsigned Number,
                StringRef Pipeline);

/// Dependences after inlining, and schedules.
Error addOptimizedCode(Page &Out, const Program &Code,
                       const vliw::Machine &Target);

} // namespace fixopt::explore

#endif
