#include "Target.h"

#include "fixopt/VLIW/Machine.h"

using namespace fixopt;

/// What is accepted must be accepted again as it is printed.
static Error consume(TextFile &File) {
  Expected<vliw::Machine> Target = vliw::Machine::parse(File);
  if (!Target)
    return Target.takeError();
  std::string Text;
  llvm::raw_string_ostream OS(Text);
  Target->print(OS);
  Expected<TextFile> Printed = TextFile::decode("printed", Text);
  if (!Printed || !vliw::Machine::parse(*Printed))
    abort();
  return Error::success();
}
