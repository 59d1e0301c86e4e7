// Constraints for calls.
#include "Extraction.h"

#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;

namespace fixopt {

/// Whether the text that a function reads turns up elsewhere, as with strcpy,
/// strdup and puts. The bytes of a pointer may pass for text.
static bool passesTextOn(const LibraryFunction &Model) {
  return Model.allocates() || Model.DoesInputOutput ||
         Model.Roles.contains(char(Role::Fills)) ||
         Model.Roles.contains(char(Role::Updates));
}

void Extractor::addFill(CallBase &Call, const LibraryFunction &Model,
                        unsigned Pointer) {
  std::optional<uint64_t> Size = Model.constantSize(Call);
  const auto *Byte = Model.Name.ends_with("memset")
                         ? dyn_cast<ConstantInt>(Call.getArgOperand(1))
                         : nullptr;
  // Clearing whole cells leaves null in them.
  if (Byte && Byte->isZero() && Size.value_or(0) % Out.PointerBytes == 0)
    return;
  if (Byte && Byte->isZero())
    return addPartialStore(Pointer, int64_t(*Size) - 1, 1);
  addPartialStore(Pointer, 0, Size ? int64_t(*Size) : Unbounded);
}

void Extractor::addLibraryCall(CallBase &Call) {
  const LibraryFunction &Model = *findLibraryFunction(Call);
  unsigned Result = nodeOf(&Call);
  auto First = [&] { return nodeOf(Call.getArgOperand(0)); };
  switch (Model.Result) {
  case LibraryFunction::Fresh:
  case LibraryFunction::Zeroed:
    addObject(MemoryObject::Heap, Call, Model.constantSize(Call));
    if (Model.argument(Call, Role::Reads))
      addStore(Result, UnknownNode, 0, Unbounded);
    break;
  case LibraryFunction::IntoFirstArgument:
    addAnyShift(Result, First());
    break;
  case LibraryFunction::FirstArgument:
    addCopy(Result, First());
    break;
  case LibraryFunction::Unknown:
    addCopy(Result, UnknownNode);
    break;
  }

  for (auto [Position, Given] : enumerate(Call.args())) {
    if (!holdsPointer(Given->getType()))
      continue;
    unsigned Node = nodeOf(Given);
    switch (Model.roleOf(Call, Position)) {
    case Role::None:
    case Role::Size:
    case Role::Alignment:
    case Role::Source:
    case Role::Frees:
      break;
    case Role::Reads:
    case Role::Format:
      if (!passesTextOn(Model))
        break;
      [[fallthrough]];
    case Role::Outputs:
      addLoad(EscapeNode, Node, 0, Unbounded);
      break;
    case Role::Fills:
    case Role::Updates:
    case Role::Inputs:
      addFill(Call, Model, Node);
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
    }
  }
}

void Extractor::addCall(CallBase &Call) {
  // An integer that carries an address has escaped already.
  auto PointerNode = [&](const Value *V) {
    return holdsPointer(V->getType()) ? nodeOf(V) : NoNode;
  };
  IndirectCall Site{{nodeOf(&Call), {}}, &Call, NoNode};
  for (const Value *Given : Call.args())
    Site.Parameters.push_back(PointerNode(Given));
  for (const Value *Bundled : drop_begin(Call.data_ops(), Call.arg_size()))
    addCopy(EscapeNode, PointerNode(Bundled));

  // A call of another type than its callee is linked as an indirect one is.
  const Function *Callee = Call.getCalledFunction();
  if (!Callee) {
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
