// Registers everything from the tables of passes and printers.
#include "fixopt/Plugin/Plugin.h"

#include "Boost.h"
#include "Instrumentation.h"
#include "Standalone.h"
#include "Transform/Nest/Printing/Printers.h"
#include "fixopt/Analysis/Pointer/PointsToCache.h"
#include "fixopt/Analysis/Printers.h"
#include "fixopt/Transform/Passes.h"
#include "fixopt/Transform/Promotion.h"
#include "fixopt/VLIW/Printer.h"
#include "llvm/Passes/PassBuilder.h"

using namespace llvm;

namespace fixopt {
namespace {

template <class Unit> struct Printer : PassInfoMixin<Printer<Unit>> {
  using Reporter = void (*)(Unit &, AnalysisManager<Unit> &, Report &);
  Printer(StringRef Analysis, Reporter Fill) : Analysis(Analysis), Fill(Fill) {}

  PreservedAnalyses run(Unit &Subject, AnalysisManager<Unit> &AM) {
    Report Out{Analysis.str(), Subject.getName().str()};
    Fill(Subject, AM, Out);
    Out.print(errs());
    return PreservedAnalyses::all();
  }
  void printPipeline(raw_ostream &OS, function_ref<StringRef(StringRef)>) {
    OS << "print<fixopt-" << Analysis << '>';
  }
  // Otherwise optnone would hide every function of an -O0 file.
  static bool isRequired() { return true; }

  StringRef Analysis;
  Reporter Fill;
};

struct AssemblyPrinter : PassInfoMixin<AssemblyPrinter> {
  PreservedAnalyses run(Module &M, ModuleAnalysisManager &AM) {
    if (Error Failure = vliw::printModule(M, AM, errs()))
      M.getContext().emitError(toString(std::move(Failure)));
    return PreservedAnalyses::all();
  }
  void printPipeline(raw_ostream &OS, function_ref<StringRef(StringRef)>) {
    OS << "print<fixopt-vliw>";
  }
  static bool isRequired() { return true; }
};

using Elements = ArrayRef<PassBuilder::PipelineElement>;

} // namespace

#define ADD_PRINTER(UNIT, NAME, FUNCTION)                                      \
  if (Name == "print<fixopt-" NAME ">")                                        \
    return Passes.addPass(Printer<UNIT>(NAME, FUNCTION)), true;

static bool addFunctionPass(StringRef Name, InnerPasses &Inner,
                            FunctionPassManager &Passes) {
  if (parseBoostPass(Name, Inner, Passes) ||
      parseStandalonePass(Name, Inner, Passes))
    return true;
  if (Inner)
    return false;
#define FUNCTION_PASS(NAME, CLASS)                                             \
  if (Name == (NAME))                                                          \
    return Passes.addPass(CLASS()), true;
#include "fixopt/Transform/Passes.def"
#define FUNCTION_PRINTER(NAME, FUNCTION) ADD_PRINTER(Function, NAME, FUNCTION)
#define SSA_PRINTER(NAME, FUNCTION) FUNCTION_PRINTER(NAME, inSSAForm<FUNCTION>)
#include "fixopt/Analysis/Printers.def"
#define FUNCTION_PRINTER(NAME, FUNCTION) ADD_PRINTER(Function, NAME, FUNCTION)
#include "Transform/Nest/Printing/Printers.def"
  return false;
}

static std::optional<OptimizationLevel> standaloneLevel(StringRef Name) {
  return StringSwitch<std::optional<OptimizationLevel>>(Name)
      .Case("fixopt<O1>", OptimizationLevel::O1)
      .Case("fixopt<O2>", OptimizationLevel::O2)
      .Case("fixopt<O3>", OptimizationLevel::O3)
      .Case("fixopt<Os>", OptimizationLevel::Os)
      .Case("fixopt<Oz>", OptimizationLevel::Oz)
      .Default(std::nullopt);
}

static bool addModulePass(StringRef Name, InnerPasses &Inner,
                          ModulePassManager &Passes) {
  if (parseBoostPass(Name, Inner, Passes) ||
      parseStandalonePass(Name, Inner, Passes))
    return true;
  // As module passes too, all our names mix freely at the top level.
  if (FunctionPassManager Single; addFunctionPass(Name, Inner, Single)) {
    Passes.addPass(createModuleToFunctionPassAdaptor(std::move(Single)));
    return true;
  }
  if (Inner)
    return false;
  if (std::optional<OptimizationLevel> Level = standaloneLevel(Name))
    return addStandalonePipeline(Passes, *Level), true;
  if (Name == "print<fixopt-vliw>")
    return Passes.addPass(AssemblyPrinter()), true;
#define MODULE_PASS(NAME, CLASS)                                               \
  if (Name == (NAME))                                                          \
    return Passes.addPass(CLASS()), true;
#include "fixopt/Transform/Passes.def"
  if (Name == CallPrintedPass::Name)
    return Passes.addPass(CallPrintedPass()), true;
#define MODULE_PRINTER(NAME, FUNCTION) ADD_PRINTER(Module, NAME, FUNCTION)
#include "fixopt/Analysis/Printers.def"
#define MODULE_PRINTER(NAME, FUNCTION) ADD_PRINTER(Module, NAME, FUNCTION)
#include "Transform/Nest/Printing/Printers.def"
  return false;
}

static std::string textOf(Elements Pipeline) {
  std::string Text;
  for (const PassBuilder::PipelineElement &Pass : Pipeline) {
    Text.append(Text.empty() ? "" : ",").append(Pass.Name);
    if (!Pass.InnerPipeline.empty())
      Text += '(' + textOf(Pass.InnerPipeline) + ')';
  }
  return Text;
}

template <class Manager>
static void registerParser(PassBuilder &Builder,
                           bool (*Add)(StringRef, InnerPasses &, Manager &)) {
  Builder.registerPipelineParsingCallback(
      [&Builder, Add](StringRef Name, Manager &Passes, Elements Nested) {
        InnerPasses Inner;
        // LLVM parses nested passes for us only from their text.
        if (!Nested.empty() && (!Name.starts_with("fixopt-") ||
                                errorToBool(Builder.parsePassPipeline(
                                    Inner.emplace(), textOf(Nested)))))
          return false;
        return Add(Name, Inner, Passes);
      });
}

static bool isBoosting(OptimizationLevel Level) {
  return Level != OptimizationLevel::O0 && !isStandalone();
}

static void registerHooks(PassBuilder &Builder) {
  auto AfterInlining = [&Builder](ModulePassManager &Passes,
                                  OptimizationLevel Level,
                                  ThinOrFullLTOPhase Phase) {
    if (isBoosting(Level))
      addBoostAfterInlining(Passes, Level, Phase,
                            Builder.buildFunctionSimplificationPipeline(
                                Level, ThinOrFullLTOPhase::None));
  };
  // Any later, and LLVM would clean up coroutines that nobody has split.
  Builder.registerPipelineEarlySimplificationEPCallback(
      [](ModulePassManager &Passes, OptimizationLevel Level,
         ThinOrFullLTOPhase Phase) {
        if (isBoosting(Level))
          addBoostBeforeInlining(Passes, Level);
        else if (Level != OptimizationLevel::O0)
          addStandalonePipeline(Passes, Level, Phase);
      });
  // LLVM builds the simplification that follows its inliner right after this
  // hook, and has no hook of its own for the first peephole point there.
  auto WithInliner = std::make_shared<CGSCCPassManager *>();
  Builder.registerCGSCCOptimizerLateEPCallback(
      [WithInliner](CGSCCPassManager &Passes, OptimizationLevel Level) {
        *WithInliner = isBoosting(Level) ? &Passes : nullptr;
      });
  Builder.registerPeepholeEPCallback(
      [WithInliner](FunctionPassManager &SoFar, OptimizationLevel) {
        if (CGSCCPassManager *Passes = std::exchange(*WithInliner, nullptr))
          addBoostAfterFunctionInlining(*Passes, SoFar);
      });
  // ThinLTO comes here again after importing, unless its back end loads no
  // plugin. Full LTO has a hook of its own.
  Builder.registerOptimizerEarlyEPCallback(AfterInlining);
  Builder.registerFullLinkTimeOptimizationEarlyEPCallback(
      [AfterInlining](ModulePassManager &Passes, OptimizationLevel Level) {
        AfterInlining(Passes, Level, ThinOrFullLTOPhase::FullLTOPostLink);
      });
}

template <PointsToKind Kind>
static void registerAliasAnalysis(PassBuilder &Builder, StringRef Name) {
  Builder.registerAnalysisRegistrationCallback([](FunctionAnalysisManager &AM) {
    AM.registerPass([] { return PointsToAA<Kind>(); });
  });
  Builder.registerParseAACallback([Name](StringRef Wanted, AAManager &Aliases) {
    if (Wanted == Name)
      Aliases.registerFunctionAnalysis<PointsToAA<Kind>>();
    return Wanted == Name;
  });
}

static void registerPointsTo(PassBuilder &Builder) {
  registerAliasAnalysis<PointsToKind::Steensgaard>(Builder,
                                                   "fixopt-steensgaard");
  registerAliasAnalysis<PointsToKind::Andersen>(Builder, "fixopt-andersen");
  registerAliasAnalysis<PointsToKind::Flow>(Builder, "fixopt-flow");
  if (!Builder.getPassInstrumentationCallbacks())
    return;
  auto Cache = std::make_shared<PointsToCache>();
  Cache->watch(*Builder.getPassInstrumentationCallbacks());
  Builder.registerAnalysisRegistrationCallback(
      [Cache](FunctionAnalysisManager &AM) {
        AM.registerPass([&] { return PointsToAccess(Cache); });
      });
}

/// A host registers a plugin as often as its command line names it.
static bool isRegistered(PassBuilder &Builder) {
  AAManager Unused;
  return !errorToBool(Builder.parseAAPipeline(Unused, "fixopt-andersen"));
}

void registerPlugin(PassBuilder &Builder) {
  if (isRegistered(Builder))
    return;
  Builder.registerAnalysisRegistrationCallback([](FunctionAnalysisManager &AM) {
    AM.registerPass([] { return ControlFlowAnalysis(); });
  });
  registerParser(Builder, addFunctionPass);
  registerParser<CGSCCPassManager>(Builder, parseBoostPass);
  registerParser(Builder, addModulePass);
  registerPointsTo(Builder);
  registerHooks(Builder);
  if (PassInstrumentationCallbacks *Callbacks =
          Builder.getPassInstrumentationCallbacks())
    registerInstrumentation(*Callbacks);
}

static void
withBuilder(TargetMachine *Target, PassInstrumentationCallbacks &Callbacks,
            function_ref<void(PassBuilder &, ModuleAnalysisManager &)> Use) {
  LoopAnalysisManager Loops;
  FunctionAnalysisManager Functions;
  CGSCCAnalysisManager Components;
  ModuleAnalysisManager Modules;
  PassBuilder Builder(Target, PipelineTuningOptions(), std::nullopt,
                      &Callbacks);
  registerPlugin(Builder);
  Builder.registerModuleAnalyses(Modules);
  Builder.registerCGSCCAnalyses(Components);
  Builder.registerFunctionAnalyses(Functions);
  Builder.registerLoopAnalyses(Loops);
  Builder.crossRegisterProxies(Loops, Functions, Components, Modules);
  Use(Builder, Modules);
}

void withAnalyses(TargetMachine *Target,
                  function_ref<void(ModuleAnalysisManager &)> Use) {
  PassInstrumentationCallbacks Callbacks;
  withBuilder(
      Target, Callbacks,
      [&](PassBuilder &, ModuleAnalysisManager &Modules) { Use(Modules); });
}

Error runPipeline(Module &M, TargetMachine *Target, StringRef Pipeline,
                  PassInstrumentationCallbacks &Watchers) {
  std::optional<Error> Outcome;
  withBuilder(
      Target, Watchers,
      [&](PassBuilder &Builder, ModuleAnalysisManager &Modules) {
        ModulePassManager Passes;
        if (!Outcome.emplace(Builder.parsePassPipeline(Passes, Pipeline)))
          Passes.run(M, Modules);
      });
  return std::move(*Outcome);
}

void optimizeStandalone(Module &M, TargetMachine *Target) {
  withAnalyses(Target, [&](ModuleAnalysisManager &Modules) {
    ModulePassManager Passes;
    addStandalonePipeline(Passes, OptimizationLevel::O2);
    Passes.run(M, Modules);
  });
}

} // namespace fixopt
