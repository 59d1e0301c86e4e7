#include "fixopt/Functional/Frontend.h"

#include "Syntax.h"

using namespace llvm;

namespace fixopt::ml {

/// Names and sources, each module after those that it uses.
static constexpr std::pair<StringLiteral, StringLiteral> Prelude[] = {
#include "Prelude.inc"
};

StringRef preludeSource(StringRef Module) {
  for (auto [Name, Source] : Prelude)
    if (Name == Module)
      return Source;
  return "";
}

Expected<std::unique_ptr<Program>> translate(const TextFile &File,
                                             bool ByNeed) {
  std::deque<SourceModule> Modules;
  for (auto [Name, Source] : Prelude)
    Modules.push_back({Name == "Stdlib" ? "" : Name.str() + ".", true,
                       cantFail(TextFile::decode(Name, Source))});
  Modules.push_back({"", false, File});
  // The user's file first: it is the one that can fail.
  for (SourceModule &Module : reverse(Modules))
    if (Error Failure = parse(Module))
      return Failure;

  auto Result = std::make_unique<Program>(File);
  Result->ByNeed = ByNeed;
  if (Error Failure = inferTypes(Modules, *Result))
    return Failure;
  lowerToCore(Modules, *Result);
  return Result;
}

} // namespace fixopt::ml
