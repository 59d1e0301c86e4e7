// Watches a pipeline, and records what each of fixopt's passes changes and
// says.
#include "Views.h"

#include "Diff.h"
#include "fixopt/Analysis/Listing.h"
#include "fixopt/Plugin/Plugin.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/IR/DebugInfoMetadata.h"
#include "llvm/IR/DiagnosticInfo.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/PassInstrumentation.h"
#include "llvm/IR/StructuralHash.h"

using namespace llvm;

namespace fixopt::explore {
namespace {

constexpr StringRef Others = "LLVM's passes";

bool isOurs(StringRef Pass) {
  return Pass.starts_with("fixopt") && Pass != "fixopt-whole-module";
}

std::string withReadableNames(StringRef Message) {
  return join(map_range(split(Message, '\''), readableName), "'");
}

class Recorder {
public:
  Recorder(const Program &Code, Module &M)
      : Code(Code), M(M), Steps(Code.functions().size()) {
    recordAll("input");
  }

  void watch(PassInstrumentationCallbacks &Watchers) {
    Watchers.registerBeforeNonSkippedPassCallback(
        [this](StringRef Pass, const Any &Unit) {
          if (!isOurs(Pass))
            return;
          // What has changed since the last look is not this pass's doing.
          recordUnit(Unit, Running.empty() ? Others : Running.back(), false);
          Running.push_back(Pass);
        });
    Watchers.registerAfterPassCallback(
        [this](StringRef Pass, const Any &Unit, const PreservedAnalyses &Kept) {
          if (isOurs(Pass))
            recordUnit(Unit, Running.pop_back_val(), !Kept.areAllPreserved());
        });
  }

  void addRemark(const DiagnosticInfoOptimizationBase &Remark) {
    json::Object Entry{{"pass", Remark.getPassName()},
                       {"kind", Remark.isMissed() ? "missed" : "applied"},
                       {"text", validText(withReadableNames(Remark.getMsg()))}};
    std::optional<unsigned> Owner = Code.indexOf(Remark.getFunction()), File;
    if (Remark.isLocationAvailable())
      File = Code.sourceAt(Remark.getAbsolutePath());
    if (!File && !Owner)
      return;
    Entry["file"] = File ? *File : Code.functions()[*Owner].File;
    Entry["line"] = File ? Remark.getLocation().getLine()
                         : Code.functions()[*Owner].FirstLine;
    if (Owner)
      Tracked[Remark.getFunction().getName().str()].Said.push_back(
          Remarks.size());
    Remarks.push_back(std::move(Entry));
  }

  void finish(Page &Out, unsigned Number) {
    recordAll(Others);
    for (auto [Index, Own] : enumerate(Steps))
      Out.add("passes/" + Twine(Number) + "/" + Twine(Index),
              [&Own = Own](json::OStream &Json) {
                Json.array([&] {
                  for (const std::string &Step : Own)
                    Json.rawValue(Step);
                });
              });
    Out.add("remarks/" + Twine(Number),
            [&](json::OStream &Json) { Json.value(std::move(Remarks)); });
  }

private:
  /// A function as it was last seen.
  struct State {
    unsigned Owner = 0;
    stable_hash Hash = 0;
    std::vector<std::string> Texts;
    std::vector<unsigned> Lines;
    /// Remarks that belong to the next step.
    std::vector<size_t> Said;
  };

  void recordUnit(const Any &Unit, StringRef Pass, bool MayHaveChanged) {
    if (const auto *F = any_cast<const Function *>(&Unit))
      record(*const_cast<Function *>(*F), Pass, MayHaveChanged);
    else
      recordAll(Pass, MayHaveChanged);
  }

  void recordAll(StringRef Pass, bool MayHaveChanged = true) {
    for (Function &F : M)
      record(F, Pass, MayHaveChanged);
    for (auto &[Name, Old] : Tracked)
      if (const Function *F = M.getFunction(Name);
          !Old.Texts.empty() && (!F || F->isDeclaration()))
        addStep(Name, Pass, Old, {Old.Owner});
  }

  /// The innermost line that is in the function's own file.
  unsigned lineIn(unsigned File, const Instruction *I) const {
    for (const DILocation *Place = I ? I->getDebugLoc().get() : nullptr; Place;
         Place = Place->getInlinedAt())
      if (Place->getFile() && sourceOf(Place->getFile()) == File)
        return Place->getLine();
    return 0;
  }

  std::optional<unsigned> sourceOf(const DIFile *File) const {
    auto [It, IsNew] = Files.try_emplace(File);
    if (IsNew)
      It->second = Code.sourceOf(*File);
    return It->second;
  }

  /// Numbered values would all be renumbered by any change.
  static void nameValues(Function &F) {
    for (BasicBlock &Block : F) {
      if (!Block.hasName())
        Block.setName("b");
      for (Instruction &I : Block)
        if (!I.hasName() && !I.getType()->isVoidTy())
          I.setName("t");
    }
  }

  void record(Function &F, StringRef Pass, bool MayHaveChanged) {
    std::optional<unsigned> Owner = Code.indexOf(F);
    if (!Owner || F.isDeclaration())
      return;
    State &Old = Tracked[F.getName().str()];
    State New{*Owner, StructuralHash(F, /*DetailedHash=*/true)};
    if (!MayHaveChanged && New.Hash == Old.Hash && Old.Said.empty())
      return;
    nameValues(F);
    for (ListedLine &Line : listFunction(F)) {
      New.Texts.push_back(std::move(Line.Text));
      New.Lines.push_back(lineIn(Code.functions()[*Owner].File, Line.Origin));
    }
    addStep(F.getName(), Pass, Old, std::move(New));
  }

  void addStep(StringRef Name, StringRef Pass, State &Old, State New) {
    std::vector<Edit> Edits = difference(to_vector_of<StringRef>(Old.Texts),
                                         to_vector_of<StringRef>(New.Texts));
    if (!Edits.empty() || !Old.Said.empty()) {
      raw_string_ostream OS(Steps[New.Owner].emplace_back());
      json::OStream Json(OS);
      Json.object([&] {
        Json.attribute("pass", Pass);
        if (Name != Code.functions()[New.Owner].Symbol)
          Json.attribute("copy", validText(readableName(Name)));
        Json.attribute("deleted", New.Texts.empty());
        Json.attribute("remarks", json::Array(Old.Said));
        Json.attributeArray("diff", [&] {
          for (auto [Kind, Index] : Edits) {
            const State &Side = Kind == '-' ? Old : New;
            if (Kind == '@')
              Json.value({"@", "", 0});
            else
              Json.value({std::string(1, Kind), validText(Side.Texts[Index]),
                          Side.Lines[Index]});
          }
        });
      });
    }
    Old = std::move(New);
  }

  const Program &Code;
  Module &M;
  /// By shown function, as JSON.
  std::vector<std::vector<std::string>> Steps;
  std::map<std::string, State> Tracked;
  json::Array Remarks;
  SmallVector<StringRef> Running;
  mutable DenseMap<const DIFile *, std::optional<unsigned>> Files;
};

struct RemarkListener : DiagnosticHandler {
  explicit RemarkListener(Recorder &Log) : Log(Log) {}

  bool isAnyRemarkEnabled() const override { return true; }
  bool handleDiagnostics(const DiagnosticInfo &Info) override {
    const auto *Remark = dyn_cast<DiagnosticInfoOptimizationBase>(&Info);
    if (Remark && isOurs(Remark->getPassName()))
      Log.addRemark(*Remark);
    return Remark;
  }

  Recorder &Log;
};

} // namespace

Error addPasses(Page &Out, const Program &Code, unsigned Number,
                StringRef Pipeline) {
  std::unique_ptr<Module> M = Code.optimizable();
  Recorder Log(Code, *M);
  PassInstrumentationCallbacks Watchers;
  Log.watch(Watchers);
  LLVMContext &Context = M->getContext();
  Context.setDiagnosticHandler(std::make_unique<RemarkListener>(Log));
  Error Outcome = runPipeline(*M, Code.target(), Pipeline, Watchers);
  Context.setDiagnosticHandler(std::make_unique<DiagnosticHandler>());
  if (Outcome)
    return createStringError("error: --passes: " +
                             toString(std::move(Outcome)));
  Log.finish(Out, Number);
  return Error::success();
}

} // namespace fixopt::explore
