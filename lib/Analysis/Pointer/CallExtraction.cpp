// Constraints for calls.
#include "Extraction.h"

#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;

namespace fixopt {

bool Extractor::addIntrinsic(CallBase &Call) {
  auto First = [&] { return nodeOf(Call.getArgOperand(0)); };
  switch (Call.getIntrinsicID()) {
  case Intrinsic::lifetime_start:
  case Intrinsic::lifetime_end:
  case Intrinsic::invariant_start:
  case Intrinsic::invariant_end:
  case Intrinsic::assume:
  case Intrinsic::objectsize:
  case Intrinsic::is_constant:
  case Intrinsic::prefetch:
  case Intrinsic::vaend:
  case Intrinsic::stackrestore:
  case Intrinsic::type_test:
  case Intrinsic::public_type_test:
    return true;
  case Intrinsic::threadlocal_address:
  case Intrinsic::launder_invariant_group:
  case Intrinsic::strip_invariant_group:
    addCopy(nodeOf(&Call), First());
    return true;
  case Intrinsic::ptrmask:
    addAnyShift(nodeOf(&Call), First());
    return true;
  default:
    return false;
  }
}

void Extractor::addLibraryCall(CallBase &Call, const LibraryFunction &Model) {
  unsigned Result = nodeOf(&Call);
  auto First = [&] { return nodeOf(Call.getArgOperand(0)); };
  if (Model.allocates())
    addObject(MemoryObject::Heap, Call, Model.constantSize(Call));
  else if (Model.Result == LibraryFunction::IntoFirstArgument)
    addAnyShift(Result, First());
  else
    addCopy(Result, Model.Result == LibraryFunction::FirstArgument
                        ? First()
                        : UnknownNode);

  for (auto [Position, Given] : enumerate(Call.args())) {
    unsigned Node = Given->getType()->isPointerTy() ? nodeOf(Given) : NoNode;
    switch (Node == NoNode ? Role::None : Model.roleOf(Call, Position)) {
    case Role::Outputs:
      addLoad(EscapeNode, Node, 0, Unbounded);
      break;
    case Role::Inputs:
      addStore(Node, UnknownNode, 0, Unbounded);
      break;
    case Role::Destination:
      addTransfer(Node, nodeOf(Model.argument(Call, Role::Source)),
                  Model.constantSize(Call));
      break;
    case Role::Resized:
      // The block may stay where it is, and keeps what it holds either way.
      addCopy(Result, Node);
      addTransfer(Result, Node, std::nullopt);
      break;
    case Role::EndPointer: {
      unsigned End = newNode();
      addAnyShift(End, First());
      addStore(Node, End, 0, Out.PointerBytes);
      break;
    }
    case Role::Escapes:
      addCopy(EscapeNode, Node);
      break;
    default:
      break;
    }
  }
}

void Extractor::addCall(CallBase &Call) {
  if (const LibraryFunction *Model = findLibraryFunction(Call))
    return addLibraryCall(Call, *Model);
  if (addIntrinsic(Call))
    return;
  // An integer that carries an address has escaped already.
  auto PointerNode = [&](const Value *V) {
    return carriesAddress(V) ? NoNode : nodeOf(V);
  };
  IndirectCall Site{{nodeOf(&Call), {}}, &Call, NoNode};
  for (const Value *Given : Call.args())
    Site.Parameters.push_back(PointerNode(Given));
  for (const Value *Bundled : drop_begin(Call.data_ops(), Call.arg_size()))
    addCopy(EscapeNode, PointerNode(Bundled));

  const auto *Callee = dyn_cast<Function>(Call.getCalledOperand());
  if (!Callee && !Call.isInlineAsm()) {
    Site.Callee = nodeOf(Call.getCalledOperand());
    return Out.Calls.push_back(std::move(Site));
  }
  unsigned Target = SignatureOf.lookup_or(Callee, NoNode);
  PointerSignature Formal =
      Target == NoNode ? PointerSignature() : Out.Signatures[Target];
  if (Target != NoNode && Wrappers.allocates(Call)) {
    addObject(MemoryObject::Heap, Call, std::nullopt);
    Site.Result = Formal.Result = NoNode;
  }
  linkSignatures(Site, Formal,
                 [&](unsigned To, unsigned From) { addCopy(To, From); });
}

} // namespace fixopt
