// Constraints for globals, constants and instructions other than calls.
#include "Extraction.h"

#include "llvm/IR/GetElementPtrTypeIterator.h"
#include "llvm/IR/InstIterator.h"

using namespace llvm;

namespace fixopt {

using Constraint = PointerConstraint;

/// No object lies at so small an address.
static constexpr unsigned SmallNumberBits = 13;
static constexpr int64_t MaxFieldwiseCopy = 256, MaxBoundedIndexing = 1024;

static bool holdsPointer(const Type *T) {
  return T->isPtrOrPtrVectorTy() ||
         (T->isAggregateType() && any_of(T->subtypes(), holdsPointer));
}

static bool isSmallNumber(const Value *V) {
  const auto *Number = dyn_cast<ConstantInt>(V);
  return Number ? Number->getValue().isSignedIntN(SmallNumberBits)
                : isa<ConstantFP>(V);
}

int64_t Extractor::sizeOf(Type *Type) const {
  TypeSize Size = Layout.getTypeStoreSize(Type);
  return Size.isScalable() ? Unbounded : Size.getFixedValue();
}

/// Optimisers copy pointers as integers. These are followed for one step.
bool Extractor::carriesAddress(const Value *V) const {
  return isa<PtrToIntOperator>(V) ||
         (isa<LoadInst>(V) &&
          V->getType()->isIntOrIntVectorTy(8 * Out.PointerBytes) &&
          !V->getType()->isScalableTy());
}

unsigned Extractor::nodeOf(const Value *V) {
  if (!holdsPointer(V->getType()) && !carriesAddress(V))
    return NoNode;
  const auto *Cast = dyn_cast<ConstantExpr>(V);
  if (isa<ConstantData>(V) ||
      (Cast && Cast->getOpcode() == Instruction::IntToPtr &&
       isSmallNumber(Cast->getOperand(0))))
    return NullNode;
  auto [It, IsNew] = Nodes.try_emplace(V, Out.NodeCount);
  if (!IsNew)
    return It->second;
  if (V->getType()->isPointerTy() && isa<Instruction, Argument, GlobalValue>(V))
    Out.Values.emplace_back(V, It->second);
  if (const auto *C = dyn_cast<Constant>(V); C && !isa<GlobalObject>(C))
    PendingConstants.emplace_back(C, It->second);
  return newNode();
}

unsigned Extractor::storedNode(const Value *V) {
  if (unsigned Node = nodeOf(V); Node != NoNode)
    return Node;
  return isSmallNumber(V) || isa<ConstantAggregateZero, UndefValue>(V)
             ? NoNode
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
  if (To != NoNode && From != NoNode && From != NullNode)
    Out.Constraints.push_back({Constraint::Copy, To, From});
}

void Extractor::addLoad(unsigned To, unsigned Pointer, int64_t Offset,
                        int64_t Size) {
  Out.Constraints.push_back({Constraint::Load, To, Pointer, Offset, Size});
}

void Extractor::addStore(unsigned Pointer, unsigned From, int64_t Offset,
                         int64_t Size) {
  if (From != NoNode && From != NullNode)
    Out.Constraints.push_back({Constraint::Store, Pointer, From, Offset, Size});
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
    unsigned Moved = newNode();
    addLoad(Moved, Source, Offset, Bytes);
    addStore(Destination, Moved, Offset, Bytes);
  }
}

void Extractor::declareGlobals() {
  for (Function &F : M) {
    if (F.isIntrinsic())
      continue;
    addObject(MemoryObject::Code, F, std::nullopt);
    Out.Objects.back().IsReadOnly = true;
    if (F.isDeclaration() || F.isInterposable() ||
        F.hasFnAttribute(Attribute::Naked) || F.isPresplitCoroutine())
      continue;
    Out.Objects.back().Signature = SignatureOf[&F] = Out.Signatures.size();
    PointerSignature &Signature = Out.Signatures.emplace_back();
    Signature.Result = holdsPointer(F.getReturnType()) ? newNode() : NoNode;
    for (Argument &Parameter : F.args())
      Signature.Parameters.push_back(
          Parameter.hasByValAttr() ? newNode() : nodeOf(&Parameter));
  }
  for (GlobalVariable &G : M.globals()) {
    // Another module may define it as an alias of anything, or as a section's
    // start.
    if (G.isDeclaration() || G.isInterposable()) {
      addCopy(nodeOf(&G), UnknownNode);
      if (G.hasInitializer())
        addInitializer(UnknownNode, *G.getInitializer(), 0);
      continue;
    }
    addObject(MemoryObject::Global, G,
              Layout.getTypeAllocSize(G.getValueType()));
    Out.Objects.back().IsReadOnly =
        G.isConstant() && G.hasDefinitiveInitializer();
    addInitializer(nodeOf(&G), *G.getInitializer(), 0);
  }
  for (GlobalValue &G : M.global_values()) {
    const auto *Variable = dyn_cast<GlobalVariable>(&G);
    if (!G.hasLocalLinkage() || G.hasSection() ||
        (Variable && Variable->isExternallyInitialized()))
      addCopy(EscapeNode, nodeOf(&G));
  }
  // The loader calls the resolver, and the symbol is whatever that returns.
  for (GlobalIFunc &Chosen : M.ifuncs()) {
    addCopy(EscapeNode, nodeOf(Chosen.getResolver()));
    addCopy(nodeOf(&Chosen), UnknownNode);
  }
}

void Extractor::addInitializer(unsigned Pointer, const Constant &C,
                               int64_t Offset) {
  if (isa<ConstantStruct, ConstantArray>(C)) {
    auto *Struct = dyn_cast<StructType>(C.getType());
    for (auto [Index, Member] : enumerate(C.operands()))
      addInitializer(
          Pointer, *cast<Constant>(Member),
          Offset +
              (Struct ? Layout.getStructLayout(Struct)->getElementOffset(Index)
                      : Layout.getTypeAllocSize(Member->getType()) * Index));
  } else if (!isa<ConstantData>(C)) {
    // An offset between addresses is a way to reach them.
    if (!holdsPointer(C.getType()))
      PendingConstants.emplace_back(&C, NoNode);
    addStore(Pointer, storedNode(&C), Offset, sizeOf(C.getType()));
  } else if (C.getType()->isIntegerTy(8 * Out.PointerBytes)) {
    addStore(Pointer, storedNode(&C), Offset, sizeOf(C.getType()));
  }
}

void Extractor::addConstant(const Constant &C, unsigned Node) {
  if (const auto *Step = dyn_cast<GEPOperator>(&C))
    return addAddress(*Step, Node);
  const auto *Alias = dyn_cast<GlobalAlias>(&C);
  bool PassesOn =
      Node != NoNode && (Alias ? !Alias->isInterposable()
                               : isa<ConstantAggregate, AddrSpaceCastOperator,
                                     DSOLocalEquivalent, NoCFIValue>(C));
  if (!PassesOn)
    addCopy(Node, UnknownNode);
  if (isa<BlockAddress>(C))
    return;
  for (const Value *Operand : C.operands())
    if (holdsPointer(Operand->getType()))
      addCopy(PassesOn ? Node : EscapeNode, nodeOf(Operand));
    else if (!isa<ConstantData>(Operand))
      PendingConstants.emplace_back(cast<Constant>(Operand), NoNode);
}

/// Only an array among other members is worth the cost of intervals.
static bool indexesMember(const GEPOperator &Step) {
  const auto *Member = dyn_cast<GEPOperator>(Step.getPointerOperand());
  return Step.getSourceElementType()->isStructTy() ||
         (Member && Member->hasAllConstantIndices());
}

void Extractor::addAddress(const GEPOperator &Step, unsigned Node) {
  if (isa<ConstantPointerNull>(Step.getPointerOperand()))
    return addCopy(Node, UnknownNode);
  Constraint Shift{Constraint::Shift, Node, nodeOf(Step.getPointerOperand())};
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
                       IntervalDomain());
      Interval Possible = Ranges->atUse(I->getOperandUse(Position));
      Interval::Range Bounds = Possible.isEmpty() ? Interval::limits(64, true)
                                                  : Possible.bounds(true);
      if (Bounds.Low >= 0 && Bounds.High * Scale <= MaxBoundedIndexing) {
        Shift.Offset += Bounds.Low * Scale;
        Shift.Size += (Bounds.High - Bounds.Low) * Scale;
        continue;
      }
    }
    // An offset that wraps keeps only the powers of two in its stride.
    Shift.Stride = std::gcd(
        Shift.Stride, Step.hasNoUnsignedSignedWrap() ? Scale : Scale & -Scale);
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
  } else {
    addStore(Pointer, Carrier, Offset, sizeOf(Type));
  }
}

/// A comparison, or the difference of two pointers into one array.
static bool hidesNoAddress(const User *U) {
  if (Operator::getOpcode(U) == Instruction::Sub &&
      all_of(U->operands(), IsaPred<PtrToIntOperator>))
    return all_of(U->users(), [](const User *Next) {
      return isa<ICmpInst>(Next) ||
             (isa<PossiblyExactOperator>(Next) &&
              cast<PossiblyExactOperator>(Next)->isExact());
    });
  return isa<ICmpInst>(U);
}

void Extractor::addInstruction(Instruction &I) {
  for (const Value *Operand : I.operands())
    if (isa<ConstantExpr, ConstantAggregate>(Operand) &&
        !holdsPointer(Operand->getType()))
      PendingConstants.emplace_back(cast<Constant>(Operand), NoNode);
  unsigned Node = nodeOf(&I);
  if (carriesAddress(&I) && !all_of(I.users(), [](const User *U) {
        return isa<StoreInst, IntToPtrInst>(U) || hidesNoAddress(U);
      }))
    addCopy(EscapeNode, Node);
  auto Operand = [&](unsigned Index) { return nodeOf(I.getOperand(Index)); };

  switch (I.getOpcode()) {
  case Instruction::Alloca: {
    std::optional<TypeSize> Size =
        cast<AllocaInst>(I).getAllocationSize(Layout);
    addObject(MemoryObject::Stack, I,
              Size && !Size->isScalable() ? std::optional(Size->getFixedValue())
                                          : std::nullopt);
    return;
  }
  case Instruction::GetElementPtr:
    return addAddress(cast<GEPOperator>(I), Node);
  case Instruction::Load:
    return addAccess(Operand(0), I.getType(), 0, Node, /*IsLoad=*/true);
  case Instruction::Store:
    return addAccess(Operand(1), I.getOperand(0)->getType(), 0,
                     storedNode(I.getOperand(0)), /*IsLoad=*/false);
  case Instruction::AtomicRMW:
  case Instruction::AtomicCmpXchg: {
    Value *New = I.getOperand(I.getNumOperands() - 1);
    addAccess(Operand(0), New->getType(), 0, Node, /*IsLoad=*/true);
    return addAccess(Operand(0), New->getType(), 0,
                     holdsPointer(New->getType()) ? nodeOf(New) : UnknownNode,
                     /*IsLoad=*/false);
  }
  case Instruction::Call:
  case Instruction::Invoke:
  case Instruction::CallBr:
    return addCall(cast<CallBase>(I));
  case Instruction::Ret:
    if (unsigned Own = SignatureOf.lookup_or(I.getFunction(), NoNode);
        I.getNumOperands() && holdsPointer(I.getOperand(0)->getType()))
      addCopy(Own == NoNode ? EscapeNode : Out.Signatures[Own].Result,
              Operand(0));
    return;
  case Instruction::IntToPtr:
    return addCopy(Node, storedNode(I.getOperand(0)));
  case Instruction::ICmp:
  case Instruction::IndirectBr:
    return;
  default:
    break;
  }
  // These pass pointers on. Whatever else has one may do anything with it.
  bool PassesOn =
      isa<PHINode, SelectInst, FreezeInst, BitCastInst, AddrSpaceCastInst,
          PtrToIntInst, ExtractValueInst, InsertValueInst, ExtractElementInst,
          InsertElementInst, ShuffleVectorInst>(I);
  if (!PassesOn)
    addCopy(Node, UnknownNode);
  for (const Value *Input : I.operands())
    if (holdsPointer(Input->getType()))
      addCopy(PassesOn ? Node : EscapeNode, nodeOf(Input));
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
