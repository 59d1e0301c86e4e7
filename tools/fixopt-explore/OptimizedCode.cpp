// Views of a copy that fixopt<O2> has optimised, and in which the shown
// functions stay even if all their calls are inlined.
#include "Views.h"

#include "Lines.h"
#include "fixopt/Analysis/Printers.h"
#include "fixopt/Plugin/Plugin.h"
#include "fixopt/Transform/Passes.h"
#include "fixopt/Transform/Promotion.h"
#include "fixopt/VLIW/Printer.h"
#include "llvm/IR/PassInstrumentation.h"
#include "llvm/Transforms/Utils/Cloning.h"

using namespace llvm;

namespace fixopt::explore {

/// A module with the bodies of \p Kept alone.
static std::unique_ptr<Module> extract(const Module &M,
                                       ArrayRef<const Function *> Kept) {
  SmallPtrSet<const GlobalValue *, 8> Bodies(from_range, Kept);
  ValueToValueMapTy Copies;
  std::unique_ptr<Module> Part = CloneModule(
      M, Copies, [&](const GlobalValue *G) { return Bodies.contains(G); });
  Part->setModuleInlineAsm("");
  return Part;
}

/// One function that is refused must not take the others' schedules with it,
/// so a group that fails is halved.
static void schedule(const Module &M, ArrayRef<const Function *> Group,
                     const vliw::Machine &Target, StringMap<Report> &Reports) {
  std::unique_ptr<Module> Part = extract(M, Group);
  std::string Refusal;
  withAnalyses(nullptr, [&](ModuleAnalysisManager &AM) {
    auto Scheduled = vliw::reportSchedules(*Part, AM, Target);
    if (!Scheduled)
      Refusal = toString(Scheduled.takeError());
    else
      for (Report &R : *Scheduled)
        Reports[R.Subject] = R;
  });
  if (Refusal.empty())
    return;
  if (Group.size() == 1) {
    Reports[Group.front()->getName()].Refusal = Refusal;
    return;
  }
  schedule(M, Group.take_front(Group.size() / 2), Target, Reports);
  schedule(M, Group.drop_front(Group.size() / 2), Target, Reports);
}

static Report dependencesOf(const Function &Original, const Program &Code) {
  // The copy's lines can be changed, and its analyses kept apart.
  ValueToValueMapTy Copies;
  Function &F = *CloneFunction(const_cast<Function *>(&Original), Copies);
  Report R{"dependences", Original.getName().str()};
  if (F.getSubprogram())
    keepOwnLines(F);
  withAnalyses(Code.target(), [&](ModuleAnalysisManager &AM) {
    reportInSSAForm(reportDependences, F, functionAnalyses(*F.getParent(), AM),
                    R);
  });
  F.eraseFromParent();
  return R;
}

Error addOptimizedCode(Page &Out, const Program &Code,
                       const vliw::Machine &Target) {
  std::unique_ptr<Module> M = Code.optimizable();
  std::vector<const Function *> Shown;
  for (const Program::ShownFunction &Wanted : Code.functions())
    if (Function *F = M->getFunction(Wanted.Symbol); F && !F->isDeclaration()) {
      F->setLinkage(GlobalValue::ExternalLinkage);
      Shown.push_back(F);
    }

  StringMap<Report> Dependences, Schedules;
  PassInstrumentationCallbacks Watchers;
  Watchers.registerBeforeNonSkippedPassCallback(
      [&](StringRef Pass, const Any &Unit) {
        if (Pass != LoopNestPass::Name)
          return;
        const Function &F = *any_cast<const Function *>(Unit);
        if (Code.indexOf(F))
          Dependences[F.getName()] = dependencesOf(F, Code);
      });
  if (Error Failure = runPipeline(*M, Code.target(), "fixopt<O2>", Watchers))
    return Failure;
  schedule(*M, Shown, Target, Schedules);

  for (auto [Index, F] : enumerate(Code.functions())) {
    StringRef Symbol = F.Symbol;
    Out.add("inlined-dependences/" + Twine(Index), [&](json::OStream &Json) {
      writeReport(Json, Dependences[Symbol]);
    });
    Out.add("schedule/" + Twine(Index),
            [&](json::OStream &Json) { writeReport(Json, Schedules[Symbol]); });
  }
  return Error::success();
}

} // namespace fixopt::explore
