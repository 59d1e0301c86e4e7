#include "Target.h"

#include "fixopt/Horn/Program.h"

static llvm::Error consume(fixopt::TextFile &File) {
  return fixopt::horn::Program::load({File}).takeError();
}
