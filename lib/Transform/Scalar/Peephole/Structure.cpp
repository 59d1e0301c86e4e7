// Rules for addresses, aggregates, phis and calls.
#include "Rules.h"

#include "llvm/Analysis/Loads.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/IR/PatternMatch.h"

using namespace llvm;
using namespace llvm::PatternMatch;

namespace fixopt {

static std::optional<APInt> constantOffset(Value *V, const DataLayout &Layout) {
  auto *Step = dyn_cast<GetElementPtrInst>(V);
  if (!Step || Step->getType()->isVectorTy())
    return std::nullopt;
  APInt Offset(Layout.getIndexTypeSizeInBits(V->getType()), 0);
  return Step->accumulateConstantOffset(Layout, Offset) ? std::optional(Offset)
                                                        : std::nullopt;
}

/// In bytes, one address has one spelling, whatever types led to it.
static Value *offsetInBytes(Instruction &I, IRBuilderBase &Builder) {
  auto &Step = cast<GetElementPtrInst>(I);
  std::optional<APInt> Offset = constantOffset(&Step, I.getDataLayout());
  Value *Base = Step.getPointerOperand();
  if (!Offset)
    return nullptr;
  if (Offset->isZero())
    return Base;
  if (std::optional<APInt> Earlier = constantOffset(Base, I.getDataLayout())) {
    auto *Inner = cast<GetElementPtrInst>(Base);
    return Builder.CreatePtrAdd(
        Inner->getPointerOperand(), Builder.getInt(*Earlier + *Offset), "",
        Step.getNoWrapFlags().intersectForOffsetAdd(Inner->getNoWrapFlags()));
  }
  if (Step.getSourceElementType()->isIntegerTy(8))
    return nullptr;
  return Builder.CreatePtrAdd(Base, Builder.getInt(*Offset), "",
                              Step.getNoWrapFlags());
}

static Value *pointerDifference(Instruction &I, IRBuilderBase &) {
  Value *From, *To;
  const DataLayout &Layout = I.getDataLayout();
  if (!match(&I, m_Sub(m_PtrToIntSameSize(Layout, m_Value(To)),
                       m_PtrToIntSameSize(Layout, m_Value(From)))))
    return nullptr;
  Value *Offset;
  return match(To, m_PtrAdd(m_Specific(From), m_Value(Offset))) &&
                 Offset->getType() == I.getType() &&
                 Layout.getIndexType(From->getType()) == I.getType()
             ? Offset
             : nullptr;
}

/// A local that is only loaded becomes a value, and so does a constant. C++
/// programs often give a static constant member no storage at all.
static bool mayChooseRemovableObject(const Value *Pointer, unsigned Depth = 4) {
  const Value *Object = getUnderlyingObject(Pointer);
  if (const auto *Choice = dyn_cast<SelectInst>(Object))
    return Depth &&
           (mayChooseRemovableObject(Choice->getTrueValue(), Depth - 1) ||
            mayChooseRemovableObject(Choice->getFalseValue(), Depth - 1));
  const auto *Variable = dyn_cast<GlobalVariable>(Pointer);
  return isa<AllocaInst>(Object) ||
         (Variable && Variable->isConstant() && Variable->hasInitializer());
}

/// std::min and std::max choose between references, which pins both in memory.
static Value *loadBothChoices(Instruction &I, IRBuilderBase &Builder) {
  auto &Load = cast<LoadInst>(I);
  auto *Choice = dyn_cast<SelectInst>(Load.getPointerOperand());
  if (!Choice || !Load.isSimple() || mustSuppressSpeculation(Load))
    return nullptr;
  std::array<Value *, 2> Arms{Choice->getTrueValue(), Choice->getFalseValue()};
  if (!mayChooseRemovableObject(Choice) || !all_of(Arms, [&](Value *Arm) {
        return isSafeToLoadUnconditionally(Arm, I.getType(), Load.getAlign(),
                                           I.getDataLayout(), &I);
      }))
    return nullptr;
  for (Value *&Arm : Arms)
    Arm = Builder.CreateAlignedLoad(I.getType(), Arm, Load.getAlign());
  return Builder.CreateSelect(Choice->getCondition(), Arms[0], Arms[1], "",
                              Choice);
}

static Value *extractInserted(Instruction &I, IRBuilderBase &Builder) {
  auto *Insert = dyn_cast<InsertValueInst>(I.getOperand(0));
  if (!Insert)
    return nullptr;
  ArrayRef<unsigned> Wanted = cast<ExtractValueInst>(I).getIndices(),
                     Stored = Insert->getIndices();
  size_t Common = std::min(Wanted.size(), Stored.size());
  if (Wanted.take_front(Common) != Stored.take_front(Common))
    return Builder.CreateExtractValue(Insert->getAggregateOperand(), Wanted);
  if (Wanted.size() == Stored.size())
    return Insert->getInsertedValueOperand();
  return Wanted.size() > Common
             ? Builder.CreateExtractValue(Insert->getInsertedValueOperand(),
                                          Wanted.drop_front(Common))
             : nullptr;
}

static Value *extractInsertedLane(Instruction &I, IRBuilderBase &Builder) {
  Value *Vector, *Lane;
  uint64_t Stored, Wanted;
  if (!match(&I, m_ExtractElt(m_InsertElt(m_Value(Vector), m_Value(Lane),
                                          m_ConstantInt(Stored)),
                              m_ConstantInt(Wanted))))
    return nullptr;
  return Stored == Wanted ? Lane : Builder.CreateExtractElement(Vector, Wanted);
}

static Value *reassemble(Instruction &I, IRBuilderBase &) {
  constexpr unsigned MaxMembers = 8;
  Type *Aggregate = I.getType();
  uint64_t Members = Aggregate->isArrayTy() ? Aggregate->getArrayNumElements()
                                            : Aggregate->getStructNumElements();
  if (Members > MaxMembers)
    return nullptr;
  Value *Whole = nullptr, *Built = &I;
  for (unsigned Index = Members; Index--;) {
    auto *Insert = dyn_cast<InsertValueInst>(Built);
    auto *Member =
        Insert ? dyn_cast<ExtractValueInst>(Insert->getInsertedValueOperand())
               : nullptr;
    if (!Member || !equal(Insert->getIndices(), ArrayRef(Index)) ||
        Member->getIndices() != Insert->getIndices() ||
        (Whole && Whole != Member->getAggregateOperand()))
      return nullptr;
    Whole = Member->getAggregateOperand();
    Built = Insert->getAggregateOperand();
  }
  return Whole->getType() == Aggregate ? Whole : nullptr;
}

static Value *reassembleLanes(Instruction &I, IRBuilderBase &) {
  auto *Vector = dyn_cast<FixedVectorType>(I.getType());
  Value *Whole = nullptr, *Built = &I;
  if (!Vector)
    return nullptr;
  for (unsigned Index = Vector->getNumElements(); Index--;) {
    Value *Source;
    if (!match(Built,
               m_InsertElt(m_Value(Built),
                           m_ExtractElt(m_Value(Source), m_SpecificInt(Index)),
                           m_SpecificInt(Index))) ||
        (Whole && Whole != Source))
      return nullptr;
    Whole = Source;
  }
  return Whole->getType() == Vector ? Whole : nullptr;
}

/// A floating-point lane that was carried as an integer.
static Value *laneAsItsOwnType(Instruction &I, IRBuilderBase &Builder) {
  Value *Vector, *Index;
  return match(I.getOperand(0),
               m_ExtractElt(m_BitCast(m_Value(Vector)), m_Value(Index))) &&
                 Vector->getType()->isVectorTy() &&
                 Vector->getType()->getScalarType() == I.getType()
             ? Builder.CreateExtractElement(Vector, Index)
             : nullptr;
}

static Value *phiOfOneValue(Instruction &I, IRBuilderBase &) {
  constexpr unsigned MaxInputs = 64;
  Value *Only = nullptr;
  bool HasUndefined = false;
  if (I.getNumOperands() > MaxInputs)
    return nullptr;
  for (Value *Input : I.operands())
    if (isa<UndefValue>(Input))
      HasUndefined = true;
    else if (Input != &I && std::exchange(Only, Only ? Only : Input) &&
             Input != Only)
      return nullptr;
  // Another value need not exist on the undefined paths, or may be poison.
  return HasUndefined &&
                 !isa_and_nonnull<ConstantInt, ConstantFP, ConstantPointerNull>(
                     Only)
             ? nullptr
             : Only;
}

static Value *needlessFreeze(Instruction &I, IRBuilderBase &) {
  return isGuaranteedNotToBeUndefOrPoison(I.getOperand(0)) ? I.getOperand(0)
                                                           : nullptr;
}

ArrayRef<PeepholeRule> structureRules() {
  using I = Instruction;
  static const PeepholeRule Rules[] = {
      {"a constant offset in bytes", {I::GetElementPtr}, offsetInBytes},
      {"(p + n) - p = n", {I::Sub}, pointerDifference},
      {"*(c ? p : q) = c ? *p : *q", {I::Load}, loadBothChoices},
      {"a member that was just inserted", {I::ExtractValue}, extractInserted},
      {"a lane that was just inserted",
       {I::ExtractElement},
       extractInsertedLane},
      {"an aggregate put together from its own members",
       {I::InsertValue},
       reassemble},
      {"a vector put together from its own lanes",
       {I::InsertElement},
       reassembleLanes},
      {"a lane cast there and back", {I::BitCast}, laneAsItsOwnType},
      {"a phi of one value", {I::PHI}, phiOfOneValue},
      {"a freeze of a defined value", {I::Freeze}, needlessFreeze}};
  return Rules;
}

} // namespace fixopt
