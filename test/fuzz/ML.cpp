#include "Target.h"

#include "fixopt/Functional/Frontend.h"

static llvm::Error consume(fixopt::TextFile &File) {
  return fixopt::ml::translate(File, /*ByNeed=*/false).takeError();
}
