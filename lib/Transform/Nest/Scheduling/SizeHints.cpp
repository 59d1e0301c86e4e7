#include "SizeHints.h"

#include "Analysis/Semantics/Definitions.h"

#include "Analysis/Nest/ExactArithmetic.h"
#include "llvm/ADT/DepthFirstIterator.h"
#include "llvm/Analysis/MemoryBuiltins.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/CFG.h"
#include "llvm/IR/GetElementPtrTypeIterator.h"
#include "llvm/IR/GlobalVariable.h"
#include "llvm/IR/Operator.h"
#include "llvm/IR/ProfDataUtils.h"

using namespace llvm;

namespace fixopt {

/// How far operands and callers are followed, and how many values that visits.
static constexpr unsigned MaxDepth = 8, MaxVisits = 512;

/// What each direct call passes for \p Formal. Empty if those calls say little:
/// a visible function that is never inlined is there for other files too.
static SmallVector<const Value *> actualsOf(const Argument &Formal,
                                            unsigned &Visits) {
  const Function &F = *Formal.getParent();
  SmallVector<const Value *> Actuals;
  if (!F.hasLocalLinkage() &&
      (F.hasFnAttribute(Attribute::NoInline) || trustIn(F) == Trust::None))
    return Actuals;
  for (const User *U : F.users()) {
    if (++Visits > MaxVisits)
      return {};
    if (const auto *Call = dyn_cast<CallBase>(U);
        Call && Call->getCalledFunction() == &F &&
        Call->getArgOperand(Formal.getArgNo()) != &Formal)
      Actuals.push_back(Call->getArgOperand(Formal.getArgNo()));
  }
  return Actuals;
}

static ConstantRange rangeOf(const Value &V, unsigned Depth, unsigned &Visits) {
  unsigned Bits = V.getType()->getIntegerBitWidth();
  if (const auto *Number = dyn_cast<ConstantInt>(&V))
    return Number->getValue();
  ConstantRange Any = ConstantRange::getFull(Bits);
  if (Depth == MaxDepth || ++Visits > MaxVisits)
    return Any;
  // Arithmetic on an unknown value has a range too, but one that is no hint.
  if (const auto *Cast = dyn_cast<CastInst>(&V);
      Cast && Cast->isIntegerCast()) {
    ConstantRange From = rangeOf(*Cast->getOperand(0), Depth + 1, Visits);
    return From.isFullSet() ? Any : From.castOp(Cast->getOpcode(), Bits);
  }
  if (const auto *Operation = dyn_cast<BinaryOperator>(&V)) {
    ConstantRange Left = rangeOf(*Operation->getOperand(0), Depth + 1, Visits),
                  Right = rangeOf(*Operation->getOperand(1), Depth + 1, Visits);
    return Left.isFullSet() || Right.isFullSet()
               ? Any
               : Left.binaryOp(Operation->getOpcode(), Right);
  }
  SmallVector<const Value *> Sources;
  if (const auto *Formal = dyn_cast<Argument>(&V))
    Sources = actualsOf(*Formal, Visits);
  else if (const auto *Choice = dyn_cast<SelectInst>(&V))
    Sources = {Choice->getTrueValue(), Choice->getFalseValue()};
  else if (const auto *Phi = dyn_cast<PHINode>(&V))
    append_range(Sources, Phi->incoming_values());
  ConstantRange All = ConstantRange::getEmpty(Bits);
  for (const Value *Source : Sources)
    if (!All.isFullSet())
      All = All.unionWith(rangeOf(*Source, Depth + 1, Visits),
                          ConstantRange::Signed);
  return All.isEmptySet() ? Any : All;
}

ConstantRange rangeFromCallers(const Value &V) {
  unsigned Visits = 0;
  return rangeOf(V, 0, Visits);
}

/// Whether \p Kind ends in an array of no or one element, which is how C
/// declares an array whose length is chosen at allocation.
static bool isOpenEnded(const Type *Kind) {
  while (Kind->isStructTy() && Kind->getStructNumElements())
    Kind = Kind->subtypes().back();
  return Kind->isArrayTy() && Kind->getArrayNumElements() <= 1;
}

/// The size of the largest object that \p Pointer is seen to lead into.
static std::optional<uint64_t> objectBytes(const Value *Pointer,
                                           const DataLayout &Layout,
                                           unsigned Depth, unsigned &Visits) {
  const Value *Object = getUnderlyingObject(Pointer);
  if (const auto *Global = dyn_cast<GlobalVariable>(Object)) {
    Type *Kind = Global->getValueType();
    if (!Kind->isSized() || (Global->isDeclaration() && isOpenEnded(Kind)))
      return std::nullopt;
    return Layout.getTypeAllocSize(Kind).getKnownMinValue();
  }
  if (uint64_t Bytes; isa<AllocaInst, CallBase>(Object) &&
                      getObjectSize(Object, Bytes, Layout, nullptr))
    return Bytes;
  const auto *Formal = dyn_cast<Argument>(Object);
  if (!Formal || Depth == MaxDepth)
    return std::nullopt;
  std::optional<uint64_t> Largest;
  for (const Value *Actual : actualsOf(*Formal, Visits)) {
    std::optional<uint64_t> Bytes =
        objectBytes(Actual, Layout, Depth + 1, Visits);
    if (!Bytes)
      return std::nullopt;
    Largest = std::max(Largest, Bytes);
  }
  return Largest;
}

/// A subscript in the symbols of \p Where, up to a constant. Access::Offset
/// will not do: in rows of 12, 11 * i + j may be a[i][j - i] or a[0][11*i + j].
static std::optional<Polynomial> subscriptOf(const Nest &N,
                                             const Nest::Context &Where,
                                             const Value *V, unsigned Depth) {
  if (const auto *Number = dyn_cast<ConstantInt>(V))
    return Number->getValue().trySExtValue();
  for (auto [Index, S] : enumerate(N.Symbols))
    if (S.V == V && (!S.IsCounter || is_contained(Where.Counters, Index)))
      return Polynomial::symbol(Index) * (S.IsNegated ? -1 : 1);
  const auto *I = dyn_cast<Instruction>(V);
  if (!I || Depth == MaxDepth)
    return std::nullopt;
  if (isa<SExtInst, ZExtInst, TruncInst>(I))
    return subscriptOf(N, Where, I->getOperand(0), Depth + 1);
  const auto *Union = dyn_cast<PossiblyDisjointInst>(I);
  if (!isa<BinaryOperator>(I) ||
      !(isa<OverflowingBinaryOperator>(I) || (Union && Union->isDisjoint())))
    return std::nullopt;
  std::optional<Polynomial> Left = subscriptOf(N, Where, I->getOperand(0),
                                               Depth + 1),
                            Right = subscriptOf(N, Where, I->getOperand(1),
                                                Depth + 1);
  if (!Left || !Right)
    return std::nullopt;
  switch (I->getOpcode()) {
  case Instruction::Sub:
    return *Left - *Right;
  case Instruction::Mul:
    return exactProduct(*Left, *Right);
  case Instruction::Shl:
    if (uint64_t Amount = Right->asConstant().value_or(-1); Amount < 32)
      return exactProduct(*Left, int64_t(1) << Amount);
    return std::nullopt;
  default:
    return *Left + *Right;
  }
}

namespace {

/// A subscript that is not constant, as a[i] of `double a[][12]`.
struct Step {
  const Value *Index;
  Type *Element;
  int64_t Stride;
  /// The size of the array, if that is a member of a struct, and else zero.
  int64_t MemberBytes;
};

} // namespace

/// The subscripts on the way to \p Address, from the last to the first.
static SmallVector<Step, 4> stepsTo(const Value *Address,
                                    const DataLayout &Layout) {
  SmallVector<Step, 4> Steps;
  for (unsigned Depth = 0; Depth < 2 * MaxDepth && isa<GEPOperator>(Address);
       ++Depth) {
    const auto &Move = *cast<GEPOperator>(Address);
    Address = Move.getPointerOperand();
    const auto *Before = dyn_cast<GEPOperator>(Address);
    bool IsMember =
        Before && Before->getNumIndices() > 1 &&
        Before->getSourceElementType()->isStructTy() &&
        Before->getResultElementType() == Move.getSourceElementType();
    size_t First = Steps.size();
    Type *Around = nullptr;
    for (auto It = gep_type_begin(Move); It != gep_type_end(Move); ++It) {
      if (It.isSequential() && !isa<Constant>(It.getOperand())) {
        int64_t Stride =
            It.getSequentialElementStride(Layout).getKnownMinValue();
        bool IsSized =
            IsMember && Around && Around->isArrayTy() && !isOpenEnded(Around);
        Steps.insert(
            Steps.begin() + First,
            {It.getOperand(), It.getIndexedType(), Stride,
             IsSized ? int64_t(Around->getArrayNumElements()) * Stride : 0});
      }
      if (Around)
        IsMember = It.isStruct();
      Around = It.getIndexedType();
    }
  }
  return Steps;
}

SmallVector<ConfinedOffset, 2> confinedOffsets(const Nest &N,
                                               const Nest::Context &Where,
                                               const Nest::Access &Cell) {
  SmallVector<ConfinedOffset, 2> Found;
  const Value *Base = N.Arrays[Cell.Array].Base;
  if (!Base || !Cell.Origin || !isa<LoadInst, StoreInst>(Cell.Origin))
    return Found;
  const DataLayout &Layout = Cell.Origin->getDataLayout();
  auto Add = [&](const Polynomial &Part, int64_t Bytes) {
    if (Bytes >= Cell.Size && N.hasCounter(Part))
      Found.push_back({Part - Part.constantTerm(), Bytes - Cell.Size});
  };
  unsigned Visits = 0;
  if (std::optional<uint64_t> Bytes = objectBytes(Base, Layout, 0, Visits))
    Add(Cell.Offset, *Bytes);

  // Only a row that a variable selects confines what follows. A walk that
  // starts at &a[0][0] is usually meant to cover all rows.
  Polynomial Within;
  int64_t Widest = 0;
  for (const Step &S :
       stepsTo(getLoadStorePointerOperand(Cell.Origin), Layout)) {
    if (S.Stride > Widest && S.Element->isAggregateType() &&
        !isOpenEnded(S.Element))
      Add(Within, S.Stride);
    std::optional<Polynomial> Own = subscriptOf(N, Where, S.Index, 0);
    if (!Own || !(Own = exactProduct(*Own, S.Stride)))
      break;
    Within = Within + *Own;
    Widest = std::max(Widest, S.Stride);
    if (S.MemberBytes > Widest)
      Add(Within, S.MemberBytes);
  }
  return Found;
}

std::optional<double> profiledTrips(const Nest &N, const BasicBlock &Header) {
  if (!Header.getParent()->hasProfileData())
    return std::nullopt;
  // The latch is the predecessor that cannot be reached but through the header.
  df_iterator_default_set<const BasicBlock *> Outside, Inside;
  Outside.insert(&Header);
  Outside.insert(N.Exit);
  for ([[maybe_unused]] const BasicBlock *Block :
       depth_first_ext(static_cast<const BasicBlock *>(N.First), Outside))
    continue;
  const BasicBlock *Latch = nullptr;
  for (const BasicBlock *Block : predecessors(&Header))
    if (Block == &Header || (Block != N.Entering && !Outside.contains(Block)))
      Latch = Block;
  if (!Latch)
    return std::nullopt;
  Inside.insert(&Header);
  for ([[maybe_unused]] const BasicBlock *Block :
       inverse_depth_first_ext(Latch, Inside))
    continue;

  for (const BasicBlock *Block : {Latch, &Header}) {
    const auto *Test = dyn_cast<BranchInst>(Block->getTerminator());
    uint64_t Stays, Leaves;
    // Weights that have an origin come from __builtin_expect.
    if (!Test || !Test->isConditional() ||
        Inside.contains(Test->getSuccessor(0)) ==
            Inside.contains(Test->getSuccessor(1)) ||
        hasBranchWeightOrigin(*Test) ||
        !extractBranchWeights(*Test, Stays, Leaves))
      continue;
    if (!Inside.contains(Test->getSuccessor(0)))
      std::swap(Stays, Leaves);
    // A test at the bottom comes after an iteration also when it leaves.
    if (Leaves)
      return double(Stays) / double(Leaves) + (Block == Latch);
  }
  return std::nullopt;
}

} // namespace fixopt
