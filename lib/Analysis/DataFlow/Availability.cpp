#include "fixopt/Analysis/DataFlow/Availability.h"

#include "Analysis/Value/Bytes.h"
#include "fixopt/Analysis/Pointer/Library.h"
#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;

namespace fixopt {

static cl::opt<unsigned> SearchBudget(
    "fixopt-search-budget", cl::init(160),
    cl::desc("Blocks and accesses that one search for a value may pass"));

bool isPlainBytes(Type *Type, const DataLayout &Layout) {
  if (Type->isPointerTy())
    return !Layout.isNonIntegralPointerType(Type);
  return (Type->isIntOrIntVectorTy() || Type->isFPOrFPVectorTy()) &&
         !Type->isScalableTy() && !Type->getScalarType()->isPPC_FP128Ty() &&
         Layout.typeSizeEqualsStoreSize(Type->getScalarType());
}

Computation Computation::of(Instruction &I) {
  assert(Availability::handles(I) && "a plain load or a pure expression");
  if (isa<LoadInst>(I))
    return {{}, *Place::accessedBy(I)};
  return {SmallVector<Value *, 3>(I.operands()), {}};
}

Availability::Availability(Function &F, FunctionAnalysisManager &AM)
    : Flow(AM.getResult<ControlFlowAnalysis>(F)), Memory(F, AM) {}

Availability::~Availability() {
  if (GaveUp)
    remarkBudget(Flow.function(), SearchBudget);
}

bool Availability::handles(Instruction &I) {
  return isa<LoadInst>(I) ? Place::accessedBy(I).has_value()
                          : isPureExpression(I);
}

void Availability::add(Instruction &I) {
  if (isa<LoadInst>(I))
    Memory.forget(Flow.index(I));
  else
    Table.insert(I);
}

void Availability::retire(Instruction &I) { Retired.insert(&I); }

/// The value that an access to a place around \p Wanted leaves or finds there.
static Source sourceWithin(Instruction &Access, const Place &Whole,
                           const Place &Wanted, Type *Type) {
  assert(Whole.contains(Wanted) && "the access covers every wanted byte");
  const DataLayout &Layout = Access.getDataLayout();
  int64_t Offset = Wanted.Offset - Whole.Offset;
  if (auto *Fill = dyn_cast<MemSetInst>(&Access)) {
    auto *Byte = dyn_cast<ConstantInt>(Fill->getValue());
    if (!Byte || !isPlainBytes(Type, Layout))
      return {};
    return {
        ConstantInt::get(Type->getContext(),
                         APInt::getSplat(8 * Wanted.Size, Byte->getValue()))};
  }
  if (auto *Copy = dyn_cast<MemTransferInst>(&Access)) {
    auto *From = dyn_cast<Constant>(Copy->getRawSource());
    return {From ? loadFromConstant(*From, Offset, Type, Layout) : nullptr};
  }
  bool IsLoad = isa<LoadInst>(Access);
  Value *Holder = IsLoad ? &Access : Access.getOperand(0);
  if (Holder->getType() == Type)
    return {Holder, 0, IsLoad};
  if (!isPlainBytes(Holder->getType(), Layout) || !isPlainBytes(Type, Layout))
    return {};
  // A store decides what the bytes are, but a load only shows them through its
  // type. One poisoned byte spoils all of a scalar, and a float may be altered.
  if (IsLoad && (Whole.Size != Wanted.Size || Type->isPointerTy() ||
                 Type->isVectorTy() || Holder->getType()->isVectorTy() ||
                 !keepsEveryBit(Holder->getType(), *Access.getFunction())))
    return {};
  return {Holder, Offset, IsLoad};
}

Availability::LocalResult
Availability::scanMemory(Instruction &Load, Place Wanted,
                         ArrayRef<Instruction *> Before, Budget &Steps) {
  for (Instruction *Access : reverse(Before)) {
    if (!Steps.spend()) {
      GaveUp = true;
      return {};
    }
    if (auto *Call = dyn_cast<CallBase>(Access); Call == Wanted.Base)
      if (const LibraryFunction *Model = findLibraryFunction(*Call);
          Model && Model->Result == LibraryFunction::Zeroed &&
          isPlainBytes(Load.getType(), Load.getDataLayout()))
        return {{Constant::getNullValue(Load.getType())}};
    // Most accesses are loads from elsewhere.
    if (auto *Other = dyn_cast<LoadInst>(Access);
        Other && Other->isSimple() &&
        Address::of(Other->getPointerOperand(), Load.getDataLayout()).Base !=
            Wanted.Base)
      continue;
    if (std::optional<Place> Whole = Place::accessedBy(*Access);
        Whole && Whole->contains(Wanted) && !Retired.contains(Access))
      if (Source Found = sourceWithin(*Access, *Whole, Wanted, Load.getType());
          Found.Holder)
        return {Found};
    if (Access->mayWriteToMemory() &&
        isModSet(Memory.effectOn(*Access, Wanted)))
      return {};
  }
  return {{}, /*IsExposed=*/true};
}

Availability::LocalResult Availability::findNearby(Instruction &I) {
  Computation Wanted = Computation::of(I);
  if (isa<LoadInst>(I)) {
    ArrayRef<Instruction *> Accesses = Memory.accesses(Flow.index(I));
    size_t Position =
        partition_point(Accesses,
                        [&](Instruction *A) { return A->comesBefore(&I); }) -
        Accesses.begin();
    Budget Steps(SearchBudget);
    return scanMemory(I, Wanted.Loaded, Accesses.take_front(Position), Steps);
  }
  if (Instruction *Earlier =
          Table.find(I, Wanted.Operands, [&](Instruction &Other) {
            return !Retired.contains(&Other) && Flow.isAvailableAt(&Other, I);
          }))
    return {{Earlier, 0, /*IsOccurrence=*/true}};
  return {{}, none_of(I.operands(), [&](Value *Operand) {
            auto *Definition = dyn_cast<Instruction>(Operand);
            return Definition && Definition->getParent() == I.getParent() &&
                   !isa<PHINode>(Operand);
          })};
}

/// What \p V at the start of block \p To is called at the end of \p From.
Value *Availability::translate(Value *V, unsigned From, unsigned To,
                               unsigned Depth) const {
  auto *Definition = dyn_cast<Instruction>(V);
  if (!Definition || Definition->getParent() != Flow.block(To))
    return V;
  if (auto *Phi = dyn_cast<PHINode>(Definition))
    return Phi->getIncomingValueForBlock(Flow.block(From));
  if (Depth == 0 ||
      !isa<GetElementPtrInst, CastInst, BinaryOperator>(Definition))
    return nullptr;
  SmallVector<Value *, 3> Operands;
  for (Value *Operand : Definition->operands())
    if (!Operands.emplace_back(translate(Operand, From, To, Depth - 1)))
      return nullptr;
  // An equivalent with stronger promises could be poison where this is not.
  return Table.find(*Definition, Operands, [&](Instruction &Other) {
    return !Retired.contains(&Other) &&
           Flow.isAvailableAt(&Other, *Flow.block(From)->getTerminator()) &&
           (Other.getRawSubclassOptionalData() &
            ~Definition->getRawSubclassOptionalData()) == 0;
  });
}

class Availability::Search {
public:
  Search(Availability &Owner, Instruction &Model)
      : Owner(Owner), Flow(Owner.Flow), Model(Model), Steps(SearchBudget) {}

  std::optional<AvailabilityRegion> run(ArrayRef<Instruction *> Targets,
                                        bool Full) {
    for (Instruction *Target : Targets) {
      Computation Wanted = Computation::of(*Target);
      Wanted.Loaded = Owner.Memory.acrossBlocks(Wanted.Loaded);
      if (enter(Flow.index(*Target), Wanted) == NoNode)
        return std::nullopt;
      Region.Entries.back().Target = Target;
    }
    for (unsigned Next = 0; Next < Region.Entries.size(); ++Next) {
      unsigned Block = Region.Entries[Next].Block;
      // Even to look up the inputs of so wide a phi would take too long.
      if (Flow.predecessors(Block).size() > SearchBudget) {
        Owner.GaveUp = true;
        return std::nullopt;
      }
      for (unsigned From : Flow.predecessors(Block)) {
        unsigned Exit =
            leave(From, translate(Region.Entries[Next].Wanted, From, Block));
        if (Exit == NoNode || (Full && Region.Exits[Exit].isKilled()))
          return std::nullopt;
        Region.Entries[Next].Exits.push_back(Exit);
      }
    }
    return std::move(Region);
  }

private:
  std::optional<Computation> translate(Computation Wanted, unsigned From,
                                       unsigned To) const {
    for (Value *&Operand : Wanted.Operands)
      if (!(Operand = Owner.translate(Operand, From, To, 0)))
        return std::nullopt;
    if (!isa<LoadInst>(Model))
      return Wanted;
    Value *Base = Owner.translate(Wanted.Loaded.Base, From, To, 3);
    if (!Base)
      return std::nullopt;
    if (Base != Wanted.Loaded.Base) {
      Address Start = Address::of(Base, Model.getDataLayout());
      Start.Offset += Wanted.Loaded.Offset;
      Wanted.Loaded = Wanted.Loaded.movedTo(Start);
    }
    return Wanted;
  }

  /// NoNode if the value cannot come from before the block.
  unsigned enter(unsigned Block, const Computation &Wanted) {
    if (Block == 0)
      return NoNode;
    auto [It, IsNew] = EntryAt.try_emplace(Block, Region.Entries.size());
    if (IsNew)
      Region.Entries.push_back({Block, Wanted});
    return Region.Entries[It->second].Wanted == Wanted ? It->second : NoNode;
  }

  LocalResult scan(unsigned Block, const Computation &Wanted) {
    BasicBlock *Code = Flow.block(Block);
    auto IsDefinedHere = [&](Value *V) {
      auto *Definition = dyn_cast<Instruction>(V);
      return Definition && Definition->getParent() == Code && !isa<PHINode>(V);
    };
    if (isa<LoadInst>(Model)) {
      LocalResult Result = Owner.scanMemory(
          Model, Wanted.Loaded, Owner.Memory.accesses(Block), Steps);
      Value *Base = Wanted.Loaded.Base;
      Result.IsExposed &= !IsDefinedHere(Base) || isa<GetElementPtrInst>(Base);
      return Result;
    }
    Instruction *Found =
        Owner.Table.find(Model, Wanted.Operands, [&](Instruction &Other) {
          return Flow.dominators().dominates(Flow.index(Other), Block) &&
                 !Owner.Retired.contains(&Other);
        });
    return {{Found, 0, /*IsOccurrence=*/true},
            !Found && none_of(Wanted.Operands, IsDefinedHere)};
  }

  /// NoNode if the search has to give up.
  unsigned leave(unsigned Block, std::optional<Computation> Wanted) {
    auto [It, IsNew] = ExitAt.try_emplace(Block, Region.Exits.size());
    if (!IsNew)
      return Region.Exits[It->second].Wanted == Wanted ? It->second : NoNode;
    AvailabilityRegion::Exit Exit{Block, std::move(Wanted)};
    if (Exit.Wanted) {
      LocalResult Result = scan(Block, *Exit.Wanted);
      Exit.Found = Result.Found;
      if (Result.IsExposed)
        Exit.Through = enter(Block, *Exit.Wanted);
    }
    Region.Exits.push_back(std::move(Exit));
    Owner.GaveUp |= !Steps.spend();
    return Steps.isExhausted() ? NoNode : Region.Exits.size() - 1;
  }

  Availability &Owner;
  const ControlFlow &Flow;
  Instruction &Model;
  Budget Steps;
  AvailabilityRegion Region;
  SmallDenseMap<unsigned, unsigned, 16> EntryAt, ExitAt;
};

std::optional<AvailabilityRegion>
Availability::search(ArrayRef<Instruction *> Targets, bool Full) {
  assert(all_of(Targets,
                [&](Instruction *Target) {
                  return Target->getType() == Targets.front()->getType() &&
                         !Retired.contains(Target);
                }) &&
         "the targets are live occurrences of one computation");
  return Search(*this, *Targets.front()).run(Targets, Full);
}

} // namespace fixopt
