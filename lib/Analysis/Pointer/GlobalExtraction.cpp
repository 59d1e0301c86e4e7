// Constraints for symbols, their initial values, and other constants.
#include "Extraction.h"

#include "Analysis/Semantics/Definitions.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/IR/InstIterator.h"

using namespace llvm;

namespace fixopt {

void Extractor::declareFunction(Function &F) {
  addObject(MemoryObject::Code, F, std::nullopt);
  Out.Objects.back().IsReadOnly = true;
  if (!hasBody(F, Trust::SameSource))
    return;
  Out.Objects.back().Signature = SignatureOf[&F] = Out.Signatures.size();
  PointerSignature &Signature = Out.Signatures.emplace_back();
  Signature.Result = holdsPointer(F.getReturnType()) ? newNode() : NoNode;
  for (Argument &Parameter : F.args())
    Signature.Parameters.push_back(
        Parameter.hasByValAttr() ? newNode() : nodeOf(&Parameter));
}

void Extractor::declareVariable(GlobalVariable &G) {
  // Another module may define it as an alias of anything. In a section, it may
  // be one element of a table that the linker gathers.
  if (!initialValueOf(G) || G.hasSection()) {
    addCopy(nodeOf(&G), UnknownNode);
    if (G.hasInitializer())
      addInitializer(UnknownNode, *G.getInitializer(), 0);
    return;
  }
  addObject(MemoryObject::Global, G, Layout.getTypeAllocSize(G.getValueType()));
  Out.Objects.back().IsReadOnly = G.isConstant();
  addInitializer(nodeOf(&G), *G.getInitializer(), 0);
}

void Extractor::declareGlobals() {
  for (Function &F : M)
    if (!F.isIntrinsic())
      declareFunction(F);
  for (GlobalVariable &G : M.globals())
    declareVariable(G);
  for (GlobalValue &G : M.global_values())
    if (!isPrivateToModule(G))
      addCopy(EscapeNode, nodeOf(&G));
  giveUpOnDuplicatedStatics();
}

/// An inline function in a header may mention something static. Each file then
/// has its own, and the linker's choice of copy decides whose is meant.
void Extractor::giveUpOnDuplicatedStatics() {
  SmallSetVector<const Constant *, 16> Mentioned;
  auto Mention = [&](const Value *V) {
    const auto *Symbol = dyn_cast<GlobalValue>(V);
    if (isa<Constant>(V) && !isa<ConstantData>(V) &&
        (!Symbol || Symbol->hasLocalLinkage()))
      Mentioned.insert(cast<Constant>(V));
  };
  for (GlobalVariable &G : M.globals())
    if (trustIn(G) == Trust::SameSource)
      Mention(G.getInitializer());
  for (Function &F : M)
    if (trustIn(F) == Trust::SameSource)
      for (Instruction &I : instructions(F))
        for (const Use &Operand : I.operands())
          if (!isa<CallBase>(I) || !cast<CallBase>(I).isCallee(&Operand))
            Mention(Operand);
  for (size_t Next = 0; Next < Mentioned.size(); ++Next) {
    const Constant *C = Mentioned[Next];
    const auto *Variable = dyn_cast<GlobalVariable>(C);
    // The copies of a constant agree, unless it leads to something that
    // differs.
    if (isa<GlobalValue>(C) && !(Variable && Variable->isConstant()))
      giveUpOn(nodeOf(C));
    else
      for_each(C->operand_values(), Mention);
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
    return;
  }
  if (!holdsPointer(C.getType()) && !isa<ConstantData>(C))
    PendingConstants.emplace_back(&C, NoNode);
  unsigned From = storedNode(&C);
  int64_t Size = sizeOf(C.getType());
  // A table may have many thousands of numbers in a row.
  if (PointerConstraint &Last = Out.Constraints.back();
      From == UnknownNode && Last.What == PointerConstraint::Store &&
      Last.To == Pointer && Last.From == From && Last.Size != Unbounded &&
      Offset >= Last.Offset &&
      Offset - Last.Offset - Last.Size < Out.PointerBytes && Size != Unbounded)
    Last.Size = std::max(Last.Size, Offset + Size - Last.Offset);
  else
    addStore(Pointer, From, Offset, Size);
}

void Extractor::addConstant(const Constant &C, unsigned Node) {
  unsigned Receiver = EscapeNode;
  switch (Constants.classify(C)) {
  case ConstantKind::Null:
  case ConstantKind::Symbol:
    return;
  case ConstantKind::Offset:
    return addAddress(cast<GEPOperator>(C), Node);
  case ConstantKind::Forward:
    Receiver = Node;
    break;
  case ConstantKind::Number:
  case ConstantKind::Unknown:
    addCopy(Node, UnknownNode);
    break;
  }
  // A label's address is no way to call its function.
  if (isa<BlockAddress>(C))
    return;
  for (const Value *Operand : C.operands())
    if (holdsPointer(Operand->getType()))
      addCopy(Receiver, nodeOf(Operand));
    else if (!isa<ConstantData>(Operand))
      PendingConstants.emplace_back(cast<Constant>(Operand), NoNode);
}

} // namespace fixopt
