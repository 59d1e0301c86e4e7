// Which stores and initial values an integer load can see.
#ifndef FIXOPT_LIB_ANALYSIS_INTERPROCEDURAL_STOREDRANGES_H
#define FIXOPT_LIB_ANALYSIS_INTERPROCEDURAL_STOREDRANGES_H

#include "fixopt/Analysis/Interprocedural/CallGraph.h"
#include "fixopt/Analysis/Pointer/PointsTo.h"
#include "fixopt/Analysis/Value/Interval.h"

#include "llvm/IR/Instructions.h"

namespace fixopt {

class StoredRanges {
public:
  StoredRanges(const CallGraph &Graph, const PointsTo &Facts);

  /// All that a load may see. Loads of the same places and type share one.
  struct Sources {
    Interval Constants;
    SmallVector<llvm::StoreInst *, 2> Stores;
  };
  /// Null unless every write that may reach \p Load is known, and of its size.
  const Sources *sourcesOf(const llvm::LoadInst &Load);

private:
  struct Write {
    Location Where;
    int64_t Size;
    llvm::Instruction *Writer;
  };

  std::optional<Sources> collect(SetId Targets, llvm::IntegerType *Type) const;
  std::optional<Interval> initialValues(const Location &Where,
                                        llvm::IntegerType *Type) const;

  const PointsTo &Facts;
  std::vector<SmallVector<Write, 0>> Writes;
  std::map<std::pair<SetId, unsigned>, std::optional<Sources>> Collected;
};

} // namespace fixopt

#endif
