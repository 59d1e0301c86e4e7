#include "fixopt/Presburger/DifferenceSystem.h"

template class fixopt::BasicDifferenceSystem<llvm::DynamicAPInt>;
