// What the source calls a value. CWriter makes such a name valid and unique.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_PRINTING_CNAMES_H
#define FIXOPT_LIB_TRANSFORM_NEST_PRINTING_CNAMES_H

#include "fixopt/Analysis/SourceNames.h"

namespace fixopt {

/// The name of \p V, or of the field, variable or value that it is loaded or
/// converted from. Empty if there is none.
std::string nameInSource(llvm::Value *V, const SourceNames &Source);
/// Without its scopes and its types.
std::string identifierOf(const llvm::GlobalValue &Global);
/// Without the line, or what a pass has added, as in "i:12" and "i.0".
std::string withoutSuffix(StringRef Name);

bool isThreadLocalAddress(const llvm::Value *V);

} // namespace fixopt

#endif
