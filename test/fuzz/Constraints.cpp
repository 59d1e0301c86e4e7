#include "Target.h"

#include "fixopt/Solver/SetSystem.h"

static llvm::Error consume(fixopt::TextFile &File) {
  return fixopt::parseSetConstraints(File).takeError();
}
