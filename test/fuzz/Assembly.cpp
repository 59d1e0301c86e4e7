#include "Target.h"

#include "fixopt/VLIW/Assembly.h"
#include "fixopt/VLIW/Backend.h"

using namespace fixopt;

/// The parser promises to refuse what the later stages could not work on.
static Error consume(TextFile &File) {
  static const vliw::Machine Target = cantFail(vliw::Machine::find("quad"));
  Expected<vliw::Program> Code = vliw::parseAssembly(File, Target);
  if (!Code)
    return Code.takeError();
  if (Error Failure =
          compile(*Code, vliw::Stage::Scheduled, Target, {}).takeError())
    return Failure;
  printAssembly(*Code, Target, llvm::nulls());
  return Error::success();
}
