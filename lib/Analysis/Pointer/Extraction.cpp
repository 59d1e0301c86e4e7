// Constraints for instructions other than calls.
#include "Extraction.h"

#include "Analysis/Semantics/Definitions.h"
#include "llvm/IR/GetElementPtrTypeIterator.h"
#include "llvm/IR/InstIterator.h"

using namespace llvm;

namespace fixopt {

using Constraint = PointerConstraint;

static constexpr int64_t MaxFieldwiseCopy = 256, MaxBoundedIndexing = 1024;

bool holdsPointer(const Type *T) {
  return T->isPtrOrPtrVectorTy() ||
         (T->isAggregateType() && any_of(T->subtypes(), holdsPointer));
}

int64_t Extractor::sizeOf(Type *Type) const {
  TypeSize Size = Layout.getTypeStoreSize(Type);
  return Size.isScalable() ? Unbounded : Size.getFixedValue();
}

/// Optimisers copy pointers as integers. These are followed for one step.
bool Extractor::carriesAddress(const Value *V) const {
  const auto *Load = dyn_cast<LoadInst>(V);
  return (isa<PtrToIntInst>(V) || (Load && !Load->isVolatile())) &&
         V->getType()->isIntOrIntVectorTy(8 * Out.PointerBytes) &&
         !V->getType()->isScalableTy();
}

unsigned Extractor::nodeOf(const Value *V) {
  if (!holdsPointer(V->getType()) && !carriesAddress(V))
    return NoNode;
  const auto *C = dyn_cast<Constant>(V);
  ConstantKind Kind = C ? Constants.classify(*C) : ConstantKind::Symbol;
  if (Kind == ConstantKind::Null)
    return NullNode;
  auto [It, IsNew] = Nodes.try_emplace(V, Out.NodeCount);
  if (!IsNew)
    return It->second;
  unsigned Node = newNode();
  if (V->getType()->isPointerTy() && isa<Instruction, Argument, GlobalValue>(V))
    Out.Values.emplace_back(V, Node);
  if (Kind != ConstantKind::Symbol)
    PendingConstants.emplace_back(C, Node);
  // Another address space may overlap ours in any way, and zero is valid there.
  if (V->getType()->isPtrOrPtrVectorTy() &&
      V->getType()->getPointerAddressSpace() != 0)
    giveUpOn(Node);
  return Node;
}

unsigned Extractor::storedNode(const Value *V) {
  if (unsigned Node = nodeOf(V); Node != NoNode)
    return Node;
  const auto *C = dyn_cast<Constant>(V);
  return C && Constants.classify(*C) == ConstantKind::Null ? NullNode
                                                           : UnknownNode;
}

unsigned Extractor::addObject(MemoryObject::Kind What, Value &Site,
                              std::optional<uint64_t> Size) {
  Out.Objects.push_back(
      {What, &Site, Size && isUInt<40>(*Size) ? int64_t(*Size) : Unbounded});
  Out.Constraints.push_back(
      {Constraint::AddressOf, nodeOf(&Site), unsigned(Out.Objects.size() - 1)});
  return Out.Objects.size() - 1;
}

void Extractor::addCopy(unsigned To, unsigned From) {
  assert(To != NullNode && "null points to nothing");
  if (To != NoNode && From != NoNode && From != NullNode)
    Out.Constraints.push_back({Constraint::Copy, To, From});
}

void Extractor::giveUpOn(unsigned Node) {
  addCopy(EscapeNode, Node);
  addCopy(Node, UnknownNode);
}

void Extractor::addLoad(unsigned To, unsigned Pointer, int64_t Offset,
                        int64_t Size) {
  assert(To != NoNode && Pointer != NoNode && "a load needs both of its nodes");
  Out.Constraints.push_back({Constraint::Load, To, Pointer, Offset, Size});
}

void Extractor::addStore(unsigned Pointer, unsigned From, int64_t Offset,
                         int64_t Size) {
  assert(From != NoNode && Pointer != NoNode &&
         "a number is stored as unknown");
  if (From != NullNode)
    Out.Constraints.push_back({Constraint::Store, Pointer, From, Offset, Size});
}

void Extractor::addPartialStore(unsigned Pointer, int64_t Offset,
                                int64_t Size) {
  // What remains of the old pointer is now a piece of a number.
  addLoad(EscapeNode, Pointer, Offset, Size);
  addStore(Pointer, UnknownNode, Offset, Size);
}

void Extractor::addAnyShift(unsigned To, unsigned From) {
  Out.Constraints.push_back({Constraint::Shift, To, From, 0, 0, 1});
}

void Extractor::addTransfer(unsigned Destination, unsigned Source,
                            std::optional<uint64_t> Size) {
  bool IsFieldwise = Size && *Size <= MaxFieldwiseCopy;
  for (int64_t Offset = 0; Offset < (IsFieldwise ? int64_t(*Size) : 1);
       Offset += Out.PointerBytes) {
    int64_t Bytes = IsFieldwise
                        ? std::min<int64_t>(Out.PointerBytes, *Size - Offset)
                        : Unbounded;
    if (IsFieldwise && Bytes < Out.PointerBytes) {
      addLoad(EscapeNode, Source, Offset, Bytes);
      return addPartialStore(Destination, Offset, Bytes);
    }
    unsigned Moved = newNode();
    addLoad(Moved, Source, Offset, Bytes);
    addStore(Destination, Moved, Offset, Bytes);
  }
}

/// Only an array among other members is worth the cost of intervals.
static bool indexesMember(const GEPOperator &Step) {
  const auto *Member = dyn_cast<GEPOperator>(Step.getPointerOperand());
  return Step.getSourceElementType()->isStructTy() ||
         (Member && Member->hasAllConstantIndices());
}

void Extractor::addAddress(const GEPOperator &Step, unsigned Node) {
  Constraint Shift{Constraint::Shift, Node, nodeOf(Step.getPointerOperand())};
  // The offset is then the address itself.
  if (Shift.From == NullNode)
    return addCopy(Node, UnknownNode);
  unsigned Position = 1;
  for (auto Level = gep_type_begin(Step); Level != gep_type_end(Step);
       ++Level, ++Position) {
    const auto *Index = dyn_cast<ConstantInt>(Level.getOperand());
    if (Step.getType()->isVectorTy() || Level.getIndexedType()->isScalableTy())
      return addAnyShift(Node, Shift.From);
    if (Level.isStruct()) {
      Shift.Offset += Layout.getStructLayout(Level.getStructType())
                          ->getElementOffset(Index->getZExtValue());
      continue;
    }
    int64_t Scale = Level.getSequentialElementStride(Layout);
    if (Index && Index->getValue().isSignedIntN(24) && isInt<24>(Scale)) {
      Shift.Offset += Scale * Index->getSExtValue();
      continue;
    }
    if (const auto *I = dyn_cast<Instruction>(&Step);
        I && BoundIndices && Scale <= Out.PointerBytes && indexesMember(Step)) {
      if (!Ranges)
        Ranges.emplace(Flow.emplace(const_cast<Function &>(*I->getFunction())),
                       IntervalDomain::toleratingOverflow());
      Interval Possible = Ranges->atUse(I->getOperandUse(Position));
      Interval::Range Bounds = Possible.isEmpty() ? Interval::limits(64, true)
                                                  : Possible.bounds(true);
      if (Bounds.Low >= 0 && Bounds.High <= MaxBoundedIndexing &&
          Bounds.High * Scale <= MaxBoundedIndexing) {
        Shift.Offset += Bounds.Low * Scale;
        Shift.Size += (Bounds.High - Bounds.Low) * Scale;
        continue;
      }
    }
    // An offset that wraps keeps only the powers of two in its stride. The flag
    // that it does not is dropped when the instruction is hoisted.
    bool IsExact = BoundIndices && Step.hasNoUnsignedSignedWrap();
    Shift.Stride = std::gcd(Shift.Stride, IsExact ? Scale : Scale & -Scale);
  }
  if (!Shift.Offset && !Shift.Size && !Shift.Stride)
    Shift.What = Constraint::Copy;
  Out.Constraints.push_back(Shift);
}

/// An aggregate's pointers go through \p Carrier; its other members are
/// integers.
void Extractor::addAccess(unsigned Pointer, Type *Type, int64_t Offset,
                          unsigned Carrier, bool IsLoad) {
  if (Type->isAggregateType() && holdsPointer(Type)) {
    auto *Struct = dyn_cast<StructType>(Type);
    for (unsigned Index = 0; Index < (Struct ? Struct->getNumElements()
                                             : Type->getArrayNumElements());
         ++Index) {
      llvm::Type *Member = GetElementPtrInst::getTypeAtIndex(Type, Index);
      int64_t Distance =
          Struct ? Layout.getStructLayout(Struct)->getElementOffset(Index)
                 : Layout.getTypeAllocSize(Member) * Index;
      addAccess(Pointer, Member, Offset + Distance,
                holdsPointer(Member) ? Carrier
                : IsLoad             ? NoNode
                                     : UnknownNode,
                IsLoad);
    }
  } else if (IsLoad) {
    addLoad(Carrier == NoNode ? EscapeNode : Carrier, Pointer, Offset,
            sizeOf(Type));
  } else if (sizeOf(Type) % Out.PointerBytes) {
    addCopy(EscapeNode, Carrier);
    addPartialStore(Pointer, Offset, sizeOf(Type));
  } else {
    addStore(Pointer, Carrier, Offset, sizeOf(Type));
  }
}

/// Whether a difference is only compared, or divided as C's subtraction of two
/// pointers is. Neither of those may be null alone, whereas the difference of
/// two integers may be the whole address.
static bool countsElements(const User *U) {
  const auto *Division = dyn_cast<PossiblyExactOperator>(U);
  return isa<ICmpInst>(U) || (Division && Division->isExact());
}

/// Lets the address in an integer escape, unless every use is understood.
void Extractor::followInteger(const Instruction &I) {
  auto IsUnderstood = [&](const User *U) {
    const auto &Next = *cast<Instruction>(U);
    if (Next.getOpcode() == Instruction::Sub)
      return all_of(Next.operands(),
                    [&](const Value *Side) {
                      return isa<PtrToIntInst>(Side) && carriesAddress(Side);
                    }) &&
             all_of(Next.users(), countsElements);
    return isa<ICmpInst, IntToPtrInst>(Next) ||
           (isa<StoreInst>(Next) && classify(Next) == Operation::Store);
  };
  if (!all_of(I.users(), IsUnderstood))
    addCopy(EscapeNode, nodeOf(&I));
}

void Extractor::addInstruction(Instruction &I) {
  for (const Value *Operand : I.operands())
    if (isa<ConstantExpr, ConstantAggregate>(Operand) &&
        !holdsPointer(Operand->getType()))
      PendingConstants.emplace_back(cast<Constant>(Operand), NoNode);
  unsigned Node = nodeOf(&I);
  if (carriesAddress(&I))
    followInteger(I);
  auto Operand = [&](unsigned Index) { return nodeOf(I.getOperand(Index)); };
  auto PassPointersTo = [&](unsigned Receiver) {
    const auto *Call = dyn_cast<CallBase>(&I);
    for (const Value *Input : Call ? Call->data_ops() : I.operands())
      if (holdsPointer(Input->getType()))
        addCopy(Receiver, nodeOf(Input));
  };

  switch (classify(I)) {
  case Operation::Inert:
    // The distance between two objects is a way from one to the other.
    if (I.getOpcode() == Instruction::Sub &&
        all_of(I.operands(), IsaPred<PtrToIntInst>) && Operand(0) != NoNode &&
        !all_of(I.users(), IsaPred<ICmpInst>))
      for (unsigned Side : {0, 1})
        Out.Constraints.push_back(
            {Constraint::Copy, EscapeNode, Operand(Side), Operand(1 - Side)});
    return;
  case Operation::Lifetime:
    return;
  case Operation::NewSlot: {
    std::optional<TypeSize> Size =
        cast<AllocaInst>(I).getAllocationSize(Layout);
    addObject(MemoryObject::Stack, I,
              Size && !Size->isScalable() ? std::optional(Size->getFixedValue())
                                          : std::nullopt);
    return;
  }
  case Operation::Forward:
    return PassPointersTo(Node);
  case Operation::Offset:
    return addAddress(cast<GEPOperator>(I), Node);
  case Operation::Realign:
    return addAnyShift(Node, Operand(0));
  case Operation::ToInteger:
    return PassPointersTo(Node == NoNode ? EscapeNode : Node);
  case Operation::FromInteger:
    return addCopy(Node, storedNode(I.getOperand(0)));
  case Operation::Load:
    return addAccess(Operand(0), I.getType(), 0, Node, /*IsLoad=*/true);
  case Operation::Store:
    return addAccess(Operand(1), I.getOperand(0)->getType(), 0,
                     storedNode(I.getOperand(0)), /*IsLoad=*/false);
  case Operation::Exchange: {
    Value *New = I.getOperand(I.getNumOperands() - 1);
    addAccess(Operand(0), New->getType(), 0, Node, /*IsLoad=*/true);
    return addAccess(Operand(0), New->getType(), 0,
                     holdsPointer(New->getType()) ? nodeOf(New) : UnknownNode,
                     /*IsLoad=*/false);
  }
  case Operation::Return: {
    unsigned Own = SignatureOf.lookup_or(I.getFunction(), NoNode);
    return PassPointersTo(Own == NoNode ? EscapeNode
                                        : Out.Signatures[Own].Result);
  }
  case Operation::LibraryCall:
    return addLibraryCall(cast<CallBase>(I));
  case Operation::Call:
    return addCall(cast<CallBase>(I));
  case Operation::Unknown:
    for (const GlobalValue *Named : symbolsNamedBy(I))
      addCopy(EscapeNode, nodeOf(Named));
    addCopy(Node, UnknownNode);
    return PassPointersTo(EscapeNode);
  }
}

void Extractor::addFunction(Function &F) {
  Ranges.reset();
  unsigned Own = SignatureOf.lookup_or(&F, NoNode);
  for (Argument &Parameter : F.args())
    if (Own == NoNode) {
      addCopy(nodeOf(&Parameter), UnknownNode);
    } else if (Parameter.hasByValAttr()) {
      uint64_t Size = Parameter.getPassPointeeByValueCopySize(Layout);
      addObject(MemoryObject::Stack, Parameter, Size);
      addTransfer(nodeOf(&Parameter),
                  Out.Signatures[Own].Parameters[Parameter.getArgNo()], Size);
    }
  for (const Value *Attached : F.operands())
    addCopy(EscapeNode, nodeOf(Attached));
  for (Instruction &I : instructions(F))
    addInstruction(I);
}

PointerConstraints Extractor::run() {
  Out.PointerBytes = Layout.getPointerSize();
  Out.Objects.push_back({MemoryObject::Unknown});
  Out.Constraints.push_back(
      {Constraint::AddressOf, UnknownNode, UnknownObject});
  declareGlobals();
  for (Function &F : M)
    if (!F.isDeclaration())
      addFunction(F);
  DenseSet<std::pair<const Constant *, unsigned>> Done;
  for (size_t Next = 0; Next < PendingConstants.size(); ++Next)
    if (auto [C, Node] = PendingConstants[Next]; Done.insert({C, Node}).second)
      addConstant(*C, Node);
  return std::move(Out);
}

PointerConstraints extractConstraints(Module &M, bool BoundIndices) {
  return Extractor(M, BoundIndices).run();
}

} // namespace fixopt
