#include "Counters.h"

#include "llvm/ADT/StringMap.h"
#include "llvm/IR/Function.h"
#include "llvm/Support/DebugCounter.h"

using namespace llvm;

namespace fixopt {

// Counters must be registered before the options are read.
static DebugCounter::CounterInfo Counters[] = {
#define FUNCTION_PASS(NAME, CLASS) {NAME, "The rewrites of " NAME},
#define MODULE_PASS(NAME, CLASS) {NAME, "The rewrites of " NAME},
#include "fixopt/Transform/Passes.def"
};

static DebugCounter::CounterInfo &counterOf(StringRef Pass) {
  static const auto ByName = [] {
    StringMap<DebugCounter::CounterInfo *> Map;
    for (DebugCounter::CounterInfo &Counter : Counters)
      Map[DebugCounter::instance().getCounterDesc(&Counter).first] = &Counter;
    return Map;
  }();
  assert(ByName.contains(Pass) && "every pass is listed in Passes.def");
  return *ByName.lookup(Pass);
}

bool shouldRewrite(StringRef Pass, const Instruction &At) {
  DebugCounter::CounterInfo &Counter = counterOf(Pass);
  if (!DebugCounter::isCounterSet(Counter))
    return DebugCounter::shouldExecute(Counter);
  int64_t Number = DebugCounter::getCounterState(Counter).Count;
  bool IsAllowed = DebugCounter::shouldExecute(Counter);
  errs() << Pass << (IsAllowed ? ": making" : ": skipping") << " rewrite "
         << Number << ", of '" << At.getOpcodeName() << "' in "
         << At.getFunction()->getName();
  if (const DebugLoc &Place = At.getDebugLoc())
    errs() << " at line " << Place.getLine();
  errs() << '\n';
  return IsAllowed;
}

} // namespace fixopt
