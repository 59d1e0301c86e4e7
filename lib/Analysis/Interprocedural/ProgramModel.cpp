#include "fixopt/Analysis/Interprocedural/ProgramModel.h"

#include "Analysis/Semantics/Behaviour.h"
#include "Analysis/Semantics/Definitions.h"
#include "Analysis/Semantics/ReturnsTwice.h"
#include "llvm/IR/InstIterator.h"

using namespace llvm;

namespace fixopt {

/// What \p G can hold at any time, or nothing if it is not just a variable.
static std::optional<ConstantValue> contentsOf(GlobalVariable &G) {
  if (!isPrivateToModule(G) || !initialValueOf(G) || G.isConstant() ||
      G.isThreadLocal() || !G.getValueType()->isSingleValueType())
    return std::nullopt;
  ConstantDomain Domain(nullptr);
  ConstantValue Contents = Domain.ofSource(*G.getInitializer());
  for (User *U : G.users()) {
    auto *Access = dyn_cast<Instruction>(U);
    if (!Access || !isPlainAccess(*Access) ||
        getLoadStoreType(Access) != G.getValueType() ||
        (isa<StoreInst>(U) && U->getOperand(0) == &G))
      return std::nullopt;
    if (isa<StoreInst>(U))
      ConstantDomain::Lattice().join(Contents,
                                     Domain.ofSource(*U->getOperand(0)));
  }
  return Contents;
}

/// The symbols whose uses do not tell what they get: assembly names them, or a
/// function that may resume twice passes them values that look older than they
/// are.
static SmallPtrSet<const Value *, 4> findObscureSymbols(Module &M) {
  SmallPtrSet<const Value *, 4> Found;
  for (Function &F : M) {
    bool Resumes = mayResumeTwice(F);
    for (Instruction &I : instructions(F)) {
      Found.insert_range(symbolsNamedBy(I));
      if (auto *Call = dyn_cast<CallBase>(&I); Call && Resumes)
        Found.insert(Call->getCalledOperand());
    }
  }
  return Found;
}

void ProgramModel::findGlobals(Module &M,
                               const SmallPtrSetImpl<const Value *> &Obscure) {
  std::vector<std::pair<GlobalVariable *, ConstantValue>> Found;
  for (GlobalVariable &G : M.globals())
    if (std::optional<ConstantValue> Contents = contentsOf(G);
        Contents && !Obscure.contains(&G))
      Found.emplace_back(&G, *Contents);
  // Only the first have ports, and those that never change need none.
  stable_sort(Found, [](auto &A, auto &B) {
    return A.second.isTop() > B.second.isTop();
  });
  for (auto [G, Contents] : Found) {
    GlobalNumbers[G] = Globals.size();
    Globals.push_back(G);
    AnyTime.push_back(Contents);
  }
}

unsigned ProgramModel::calleeOf(const CallBase &Call) const {
  return Graph.index(Call.getCalledFunction());
}

unsigned ProgramModel::globalLoadedBy(const Instruction &I) const {
  return isa<LoadInst>(I) ? GlobalNumbers.lookup_or(I.getOperand(0), NoNode)
                          : NoNode;
}

static ProgramModel::GlobalMask bitOf(unsigned Global) {
  return Global < ProgramModel::MaxGlobals
             ? ProgramModel::GlobalMask(1) << Global
             : 0;
}

ProgramModel::GlobalMask ProgramModel::writtenBy(const Instruction &I) const {
  if (const auto *Call = dyn_cast<CallBase>(&I); Call && seesResultsOf(*Call))
    return Procedures[calleeOf(*Call)].Written;
  if (memoryBehaviourOf(I).Besides >= MemoryBehaviour::Callees)
    return ~GlobalMask(0);
  return isa<StoreInst>(I)
             ? bitOf(GlobalNumbers.lookup_or(I.getOperand(1), NoNode))
             : 0;
}

/// The members of a cycle of calls share their masks.
void ProgramModel::findMasks() {
  for (unsigned Component = Graph.components().size(); Component--;) {
    ArrayRef<unsigned> Members = Graph.components().members(Component);
    GlobalMask Written = 0, Read = 0;
    for (unsigned Member : Members) {
      for (BasicBlock *Block : Procedures[Member].Flow.blocks())
        for (Instruction &I : *Block) {
          Written |= writtenBy(I);
          Read |= bitOf(globalLoadedBy(I));
        }
      for (unsigned Callee : Graph.calls().successors(Member))
        Read |= Procedures[Callee].Read;
    }
    for (unsigned Member : Members) {
      Procedures[Member].Written = Written;
      Procedures[Member].Read = Read;
    }
  }
}

ProgramModel::ProgramModel(Module &M) : Graph(M) {
  SmallPtrSet<const Value *, 4> Obscure = findObscureSymbols(M);
  findGlobals(M, Obscure);
  for (Function *F : Graph.functions())
    Procedures.emplace_back(*F).IsOpen =
        !hasOnlyKnownCallers(*F) || Obscure.contains(F);
  if (!Globals.empty())
    findMasks();
  for (Procedure &P : Procedures)
    for (auto [Index, Block] : enumerate(P.Flow.blocks()))
      for (Instruction &I : *Block) {
        Origin From;
        if (auto *Call = dyn_cast<CallBase>(&I);
            Call && calleeOf(*Call) != NoNode) {
          // A callee's outputs say nothing of the globals when it throws.
          if (isa<CallInst>(Call) && seesResultsOf(*Call))
            From.Call = P.Calls.size();
          P.Calls.push_back(Call);
        } else if (auto *Store = dyn_cast<StoreInst>(&I);
                   Store && Store->isSimple()) {
          From.Store = Store;
        }
        if (globalLoadedBy(I) != NoNode)
          P.GlobalLoads.push_back(cast<LoadInst>(&I));
        if (GlobalMask Mask = Globals.empty() ? 0 : writtenBy(I))
          P.Writers[Index].push_back({&I, Mask, From});
      }
}

ProgramModel::Origin ProgramModel::originOf(const Procedure &P, unsigned Block,
                                            unsigned Global,
                                            const Instruction *Limit) const {
  if (Global >= MaxGlobals || !anyTime(Global).isTop())
    return {};
  ArrayRef Candidates(P.Writers[Block]);
  if (Limit)
    Candidates = {Candidates.begin(),
                  partition_point(Candidates, [&](auto &Writer) {
                    return Writer.At->comesBefore(Limit);
                  })};
  for (const Procedure::Writer &Writer : reverse(Candidates))
    if (Writer.Mask & bitOf(Global))
      return Writer.From;
  return {nullptr, NoNode, /*IsBlockStart=*/true};
}

} // namespace fixopt
