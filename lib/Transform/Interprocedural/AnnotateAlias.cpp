// fixopt-annotate-alias: writes points-to facts into the IR, as alias scopes
// and noalias parameters, where LLVM's own passes find them.
#include "fixopt/Transform/Interprocedural.h"

#include "Analysis/Pointer/Polling.h"
#include "Analysis/Semantics/Behaviour.h"
#include "Analysis/Semantics/ReturnsTwice.h"
#include "Transform/Counters.h"
#include "fixopt/Analysis/Loop/NaturalLoop.h"
#include "fixopt/Analysis/Remarks.h"
#include "fixopt/Transform/Passes.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/IR/MDBuilder.h"

using namespace llvm;

namespace fixopt {
namespace {

/// A scope stands for one set of objects. The facts hold for the whole run, so
/// the scopes need no declaration. Inlining hands a call's scopes to each
/// access in the callee, so they must hold for all that the callee does.
class Annotator {
public:
  Annotator(Function &F, const PointerFacts &Facts)
      : F(F), Facts(Facts), Targets(*Facts.Targets) {}

  bool addScopes() {
    for (Instruction &I : instructions(F))
      if (SetId Objects = objectsAccessedBy(I);
          Objects != EmptySet &&
          (Groups.size() < MaxScopes || Groups.contains(Objects)))
        Groups[Objects].note(I);
    if (!findDisjointGroups())
      return false;
    MDBuilder Builder(F.getContext());
    MDNode *Domain = Builder.createAnonymousAliasScopeDomain("fixopt");
    for (auto &[Objects, G] : Groups)
      G.Scope = G.Disjoint.empty() ? nullptr
                                   : Builder.createAnonymousAliasScope(Domain);
    for (auto &[Objects, G] : Groups) {
      SmallVector<Metadata *> Others;
      for (unsigned Index : G.Disjoint)
        Others.push_back(Groups.begin()[Index].second.Scope);
      for (Instruction *I : G.Scope ? G.Accesses : ArrayRef<Instruction *>()) {
        append(*I, LLVMContext::MD_alias_scope, G.Scope);
        append(*I, LLVMContext::MD_noalias, Others);
      }
    }
    annotateCalls();
    return true;
  }

  /// A parameter is noalias if only pointers based on it touch its objects.
  bool addAttributes() {
    bool Changed = false;
    if (Facts.Calls.of(F).IsOpaque)
      return false;
    for (Argument &Parameter : F.args()) {
      if (!Parameter.getType()->isPointerTy() || Parameter.hasNoAliasAttr() ||
          Parameter.use_empty())
        continue;
      SetId Given = Targets.targetsOf(&Parameter),
            Objects = Targets.displaced(Given);
      if (Given == EmptySet || Targets.holdsUnknown(Given) ||
          !all_of(instructions(F), [&](Instruction &I) {
            Value *Pointer = getLoadStorePointerOperand(&I);
            return !I.mayReadOrWriteMemory() ||
                   (Pointer && getUnderlyingObject(Pointer) == &Parameter) ||
                   isNoModRef(Facts.Calls.effectOn(I, Objects, Unbounded));
          }))
        continue;
      Parameter.addAttr(Attribute::NoAlias);
      Changed = true;
    }
    return Changed;
  }

private:
  static constexpr unsigned MaxScopes = 24;

  struct Group {
    void note(Instruction &I) {
      Accesses.push_back(&I);
      IsWritten |= isa<StoreInst>(I);
      IsObvious &= isIdentifiedObject(
          getUnderlyingObject(getLoadStorePointerOperand(&I)));
    }
    SmallVector<Instruction *> Accesses;
    SmallVector<unsigned> Disjoint;
    Metadata *Scope = nullptr;
    bool IsWritten = false, IsObvious = true;
  };

  /// Empty for an instruction that gets no scope.
  SetId objectsAccessedBy(Instruction &I) const {
    if (!isPlainAccess(I))
      return EmptySet;
    SetId Where = Targets.targetsOf(getLoadStorePointerOperand(&I));
    return Targets.isAnything(Where) ? EmptySet : Targets.wholeObjects(Where);
  }

  /// Leaves out the pairs that need no telling.
  bool findDisjointGroups() {
    bool Any = false;
    for (auto &[Objects, G] : Groups)
      for (auto [Index, Other] : enumerate(Groups))
        if ((G.IsWritten || Other.second.IsWritten) &&
            !(G.IsObvious && Other.second.IsObvious) &&
            !Targets.mayOverlap(Objects, Unbounded, Other.first, Unbounded)) {
          G.Disjoint.push_back(Index);
          Any = true;
        }
    return Any;
  }

  void annotateCalls() {
    for (Instruction &I : instructions(F)) {
      if (!isa<CallBase>(I) || isa<LifetimeIntrinsic>(I) ||
          !I.mayReadOrWriteMemory() || Facts.Calls.of(I).IsOpaque)
        continue;
      SmallVector<Metadata *> Untouched;
      for (auto &[Objects, G] : Groups)
        if (G.Scope && isNoModRef(Facts.Calls.effectOn(I, Objects, Unbounded)))
          Untouched.push_back(G.Scope);
      if (!Untouched.empty())
        append(I, LLVMContext::MD_noalias, Untouched);
    }
  }

  void append(Instruction &I, unsigned Kind,
              ArrayRef<Metadata *> Scopes) const {
    I.setMetadata(Kind,
                  MDNode::concatenate(I.getMetadata(Kind),
                                      MDNode::get(F.getContext(), Scopes)));
  }

  Function &F;
  const PointerFacts &Facts;
  const PointsTo &Targets;
  SmallMapVector<SetId, Group, 8> Groups;
};

} // namespace

/// Whether some innermost loop accesses a fixed address that, for all that LLVM
/// knows so far, its other accesses may write, though they do not.
static bool unblocksLoop(Function &F, const ControlFlow &Flow,
                         const PointerFacts &Facts, AAResults &Known) {
  constexpr size_t MaxAccesses = 48;
  for (unsigned Header : Flow.loops().headers()) {
    NaturalLoop Loop(Flow, Header);
    SmallVector<Instruction *> Fixed, Writers;
    for (BasicBlock *Block : Flow.loops().isInnermost(Header)
                                 ? to_vector(Loop.blocks())
                                 : SmallVector<BasicBlock *>())
      for (Instruction &I : *Block) {
        if (I.mayWriteToMemory())
          Writers.push_back(&I);
        if (isa<LoadInst>(I) && !I.isVolatile() &&
            Loop.isInvariant(I.getOperand(0)->stripInBoundsConstantOffsets()))
          Fixed.push_back(&I);
      }
    if (Fixed.size() + Writers.size() > MaxAccesses)
      continue;
    for (Instruction *Load : Fixed) {
      MemoryLocation Where = MemoryLocation::get(Load);
      auto Blocks = [&](Instruction *Writer) {
        return getLoadStorePointerOperand(Writer) != Where.Ptr &&
               isModSet(Known.getModRefInfo(Writer, Where));
      };
      if (any_of(Writers, Blocks) && none_of(Writers, [&](Instruction *Writer) {
            return isModSet(Facts.effectOn(*Writer, Where)) && Blocks(Writer);
          }))
        return true;
    }
  }
  return false;
}

void annotateAliases(Module &M, const PointerFacts &Facts,
                     FunctionAnalysisManager &AM, ChangedFunctions &Changed,
                     ChangedFunctions *Unblocked) {
  for (Function &F : M) {
    if (!mayOptimize(F) || mayResumeTwice(F) || F.nullPointerIsDefined())
      continue;
    // In a pipeline, only loops repay the time that scopes cost later passes.
    ControlFlow Flow(F);
    if ((Unblocked && Flow.loops().headers().empty()) ||
        pollsSharedMemory(Flow, *Facts.Targets) ||
        !shouldRewrite(AnnotateAliasPass::Name, F.getEntryBlock().front()))
      continue;
    if (Unblocked && unblocksLoop(F, Flow, Facts, AM.getResult<AAManager>(F)))
      Unblocked->insert(&F);
    Annotator Writer(F, Facts);
    bool HasScopes = Writer.addScopes(), HasAttributes = Writer.addAttributes();
    if (!HasScopes && !HasAttributes)
      continue;
    Changed.insert(&F);
    remarkApplied(AnnotateAliasPass::Name, "Annotated",
                  F.getEntryBlock().front(),
                  "marked accesses that cannot alias");
  }
}

bool AnnotateAliasPass::transform(Module &M, ModuleAnalysisManager &AM) {
  ChangedFunctions Changed;
  annotateAliases(M, PointerFacts(M, chosenPointsTo()), functionAnalyses(M, AM),
                  Changed);
  return !Changed.empty();
}

} // namespace fixopt
