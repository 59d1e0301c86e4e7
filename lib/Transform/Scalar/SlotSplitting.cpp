// Rewrites the accesses to a slot into accesses to its parts.
#include "SlotSplitting.h"

#include "../Rewriting.h"
#include "SlotDebugInfo.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;

namespace fixopt {
namespace {

class SlotSplitter {
  using Part = SplitPlan::Part;

public:
  SlotSplitter(AllocaInst &Slot, const SplitPlan &Plan)
      : Slot(Slot), Plan(Plan), Layout(Slot.getDataLayout()), Builder(&Slot) {}

  void run(function_ref<void(AllocaInst &)> Revisit) {
    SmallVector<Instruction *, 16> Users;
    for (const SplitPlan::Access &Access : Plan.Accesses)
      Users.push_back(Access.User);
    createParts(Users);
    for (const SplitPlan::Access &Access : Plan.Accesses) {
      Builder.SetInsertPoint(Access.User);
      if (auto *Load = dyn_cast<LoadInst>(Access.User))
        Load->replaceAllUsesWith(read(Load->getType(), Access.Offset));
      else if (auto *Store = dyn_cast<StoreInst>(Access.User))
        write(Store->getValueOperand(), Access.Offset);
      else
        rewriteBlockAccess(*cast<MemIntrinsic>(Access.User), Access, Revisit);
    }
    for (Instruction *Other : Plan.Others)
      if (auto *Marker = dyn_cast<LifetimeIntrinsic>(Other))
        for (AllocaInst *New : Slots) {
          Builder.SetInsertPoint(Marker);
          Builder.Insert(Marker->clone())->setOperand(0, New);
        }
    Users.insert(Users.begin(), Plan.Others.begin(), Plan.Others.end());
    Users.insert(Users.begin(), &Slot);
    eraseInstructions(Users);
  }

private:
  void createParts(ArrayRef<Instruction *> Users) {
    auto Declarations = declarationsOf(Slot, Users);
    for (const Part &P : Plan.Parts) {
      assert(Layout.getTypeStoreSize(P.Type) == P.End - P.Begin &&
             "a part's type has exactly its bytes");
      Slots.push_back(
          Builder.CreateAlloca(P.Type, Slot.getAddressSpace(), nullptr,
                               Slot.getName() + "." + Twine(P.Begin)));
      Slots.back()->setAlignment(std::max(
          Slots.back()->getAlign(), commonAlignment(Slot.getAlign(), P.Begin)));
      for (DbgVariableRecord *Declaration : Declarations)
        declarePart(*Declaration, *Slots.back(), P.Begin, P.End - P.Begin);
    }
    for (DbgVariableRecord *Declaration : Declarations)
      Declaration->eraseFromParent();
  }

  /// Visits the parts that overlap a range, each with the overlap.
  template <class Visitor>
  void forEachPart(uint64_t Begin, uint64_t End, Visitor Visit) {
    const Part *P = partition_point(
        Plan.Parts, [&](const Part &Q) { return Q.End <= Begin; });
    for (; P != Plan.Parts.end() && P->Begin < End && Begin < End; ++P)
      Visit(*P, Slots[P - Plan.Parts.begin()], std::max(Begin, P->Begin),
            std::min(End, P->End));
  }

  Value *read(Type *Wanted, uint64_t Offset) {
    if (Wanted->isAggregateType()) {
      Value *Whole = PoisonValue::get(Wanted);
      forEachMember(Wanted, Layout,
                    [&](unsigned Index, Type *Member, uint64_t Distance) {
                      Whole = Builder.CreateInsertValue(
                          Whole, read(Member, Offset + Distance), Index);
                    });
      return Whole;
    }
    uint64_t Size = Layout.getTypeStoreSize(Wanted);
    Value *Result = Builder.getIntN(8 * Size, 0);
    forEachPart(
        Offset, Offset + Size,
        [&](const Part &P, AllocaInst *From, uint64_t Begin, uint64_t End) {
          Value *Stored = Builder.CreateLoad(P.Type, From);
          if (End - Begin == Size)
            Result = extractBytes(Builder, Stored, Begin - P.Begin, Wanted);
          else
            Result =
                insertBytes(Builder, Result, Begin - Offset,
                            extractBytes(Builder, Stored, Begin - P.Begin,
                                         Builder.getIntNTy(8 * (End - Begin))));
        });
    assert(Result->getType() == Wanted &&
           "only an integer spans several parts");
    return Result;
  }

  void write(Value *V, uint64_t Offset) {
    if (V->getType()->isAggregateType())
      return forEachMember(
          V->getType(), Layout, [&](unsigned Index, Type *, uint64_t Distance) {
            write(Builder.CreateExtractValue(V, Index), Offset + Distance);
          });
    uint64_t Size = Layout.getTypeStoreSize(V->getType());
    forEachPart(
        Offset, Offset + Size,
        [&](const Part &P, AllocaInst *To, uint64_t Begin, uint64_t End) {
          Value *Piece = extractBytes(Builder, V, Begin - Offset,
                                      typeOfOverlap(P, Begin, End));
          if (End - Begin < P.End - P.Begin) {
            Value *Old = Builder.CreateLoad(P.Type, To);
            if (!P.Type->isVectorTy())
              Old = reinterpret(Builder, Old,
                                Builder.getIntNTy(8 * (P.End - P.Begin)));
            Piece = reinterpret(
                Builder, insertBytes(Builder, Old, Begin - P.Begin, Piece),
                P.Type);
          }
          Builder.CreateStore(Piece, To);
        });
  }

  Type *typeOfOverlap(const Part &P, uint64_t Begin, uint64_t End) {
    if (End - Begin == P.End - P.Begin)
      return P.Type;
    assert(!P.Type->isArrayTy() && "copied bytes are cut where each copy ends");
    return P.Type->isVectorTy() ? lanesOf(P.Type, End - Begin)
                                : Builder.getIntNTy(8 * (End - Begin));
  }

  void rewriteBlockAccess(MemIntrinsic &Block, const SplitPlan::Access &Access,
                          function_ref<void(AllocaInst &)> Revisit) {
    uint64_t Limit =
        Access.Offset + cast<ConstantInt>(Block.getLength())->getZExtValue();
    if (auto *Fill = dyn_cast<MemSetInst>(&Block))
      return forEachPart(
          Access.Offset, Limit,
          [&](const Part &P, AllocaInst *To, uint64_t Begin, uint64_t End) {
            auto *Byte = cast<ConstantInt>(Fill->getValue());
            if (P.Type->isArrayTy())
              Builder.CreateMemSet(To, Byte, End - Begin, To->getAlign());
            else
              write(Builder.getInt(
                        APInt::getSplat(8 * (End - Begin), Byte->getValue())),
                    Begin);
          });

    auto &Copy = cast<MemTransferInst>(Block);
    Value *Other = Access.Reads ? Copy.getRawDest() : Copy.getRawSource();
    Align Known = (Access.Reads ? Copy.getDestAlign() : Copy.getSourceAlign())
                      .valueOrOne();
    forEachPart(
        Access.Offset, Limit,
        [&](const Part &P, AllocaInst *Own, uint64_t Begin, uint64_t End) {
          uint64_t Distance = Begin - Access.Offset;
          Value *There = Distance ? Builder.CreateConstInBoundsGEP1_64(
                                        Builder.getInt8Ty(), Other, Distance)
                                  : Other;
          Align Aligned = commonAlignment(Known, Distance);
          Type *Moved = typeOfOverlap(P, Begin, End);
          if (P.Type->isArrayTy() && Access.Reads)
            Builder.CreateMemCpy(There, Aligned, Own, Own->getAlign(),
                                 End - Begin);
          else if (P.Type->isArrayTy())
            Builder.CreateMemCpy(Own, Own->getAlign(), There, Aligned,
                                 End - Begin);
          else if (Access.Reads)
            Builder.CreateAlignedStore(read(Moved, Begin), There, Aligned);
          else
            write(Builder.CreateAlignedLoad(Moved, There, Aligned), Begin);
        });
    if (auto *Partner = dyn_cast<AllocaInst>(getUnderlyingObject(Other)))
      Revisit(*Partner);
  }

  AllocaInst &Slot;
  const SplitPlan &Plan;
  const DataLayout &Layout;
  IRBuilder<> Builder;
  SmallVector<AllocaInst *, 8> Slots;
};

} // namespace

void splitSlot(AllocaInst &Slot, const SplitPlan &Plan,
               function_ref<void(AllocaInst &)> Revisit) {
  SlotSplitter(Slot, Plan).run(Revisit);
}

} // namespace fixopt
