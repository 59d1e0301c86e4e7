#include "Instrumentation.h"

#include "fixopt/Analysis/Solving.h"
#include "fixopt/Transform/Passes.h"
#include "llvm/IR/Module.h"
#include "llvm/IR/Verifier.h"

using namespace llvm;

namespace fixopt {

static constexpr StringRef Prefix = "fixopt-";
static constexpr StringRef PassNames[] = {
#define FUNCTION_PASS(NAME, CLASS) NAME,
#define MODULE_PASS(NAME, CLASS) NAME,
#include "fixopt/Transform/Passes.def"
};

namespace {
/// Takes a pass's name with or without the prefix.
struct PassNameParser : cl::parser<std::string> {
  using parser::parser;
  bool parse(cl::Option &Owner, StringRef, StringRef Text, std::string &Name) {
    Name = (Text.starts_with(Prefix) ? Twine(Text) : Prefix + Text).str();
    return !is_contained(PassNames, Name) &&
           Owner.error("no fixopt pass is called '" + Text + "'");
  }
};
} // namespace

static cl::opt<bool> Standalone("fixopt-standalone",
                                cl::desc("Let only fixopt's passes optimise"));
static cl::list<std::string, bool, PassNameParser>
    Disabled("fixopt-disable", cl::CommaSeparated, cl::value_desc("pass,..."),
             cl::desc("fixopt passes that must not run"));

bool isStandalone() { return Standalone; }

/// LLVM's passes that it counts as optional, but that a program or a flag
/// needs.
static bool isLowering(StringRef Pass) {
  static constexpr StringRef Parts[] = {"Coro",
                                        "Sanitizer",
                                        "BoundsChecking",
                                        "LowerAllowCheck",
                                        "Profil",
                                        "PGOInstrumentation",
                                        "EntryExit",
                                        "AssignmentTracking",
                                        "AddDiscriminators",
                                        "ObjCARC",
                                        "NameAnonGlobal",
                                        "CanonicalizeAliases",
                                        "LowerTypeTests",
                                        "WholeProgramDevirt",
                                        "CrossDSOCFI",
                                        "LinkInModules",
                                        "EliminateAvailableExternally",
                                        "GlobalDCE",
                                        "LowerMatrix",
                                        "ForceFunctionAttrs",
                                        "KCFI"};
  return any_of(Parts, [&](StringRef Part) { return Pass.contains(Part); });
}

static void verifyAfter(StringRef Pass, const Any &Unit) {
  const auto *F = any_cast<const Function *>(&Unit);
  const auto *M = any_cast<const Module *>(&Unit);
  if ((F && verifyFunction(**F, &errs())) || (M && verifyModule(**M, &errs())))
    failVerification(Pass + " left broken IR");
}

void registerInstrumentation(PassInstrumentationCallbacks &Callbacks) {
  for (StringRef Name : PassNames)
    Callbacks.addClassToPassName(Name, Name);
  Callbacks.registerShouldRunOptionalPassCallback(
      [](StringRef Pass, const Any &) {
        return Pass.starts_with(Prefix) ? !is_contained(Disabled, Pass)
                                        : !Standalone || isLowering(Pass);
      });
  if (shouldVerify())
    Callbacks.registerAfterPassCallback(
        [](StringRef Pass, const Any &Unit, const PreservedAnalyses &Kept) {
          if (Pass.starts_with(Prefix) && !Kept.areAllPreserved())
            verifyAfter(Pass, Unit);
        });
}

} // namespace fixopt
