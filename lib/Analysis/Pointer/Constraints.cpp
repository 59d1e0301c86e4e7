// How calls are linked, whether at extraction or while solving.
#include "Extraction.h"

using namespace llvm;

namespace fixopt {

void linkSignatures(const PointerSignature &Caller,
                    const PointerSignature &Callee,
                    PointerConstraints::CopyHandler AddCopy) {
  // Where only one side has a pointer, it travels as an integer or as a vararg.
  auto Pass = [&](unsigned To, unsigned From) {
    if ((To != NoNode || From != NoNode) &&
        From != PointerConstraints::NullNode)
      AddCopy(To == NoNode ? PointerConstraints::EscapeNode : To,
              From == NoNode ? PointerConstraints::UnknownNode : From);
  };
  for (auto [Formal, Actual] :
       zip_longest(Callee.Parameters, Caller.Parameters))
    Pass(Formal.value_or(NoNode), Actual.value_or(NoNode));
  Pass(Caller.Result, Callee.Result);
}

void PointerConstraints::linkCall(const IndirectCall &Site, unsigned Target,
                                  CopyHandler AddCopy) const {
  const MemoryObject &Object = Objects[Target];
  const auto *Callee = dyn_cast_or_null<Function>(Object.Site);
  if (Callee && isPureVirtualStub(*Callee))
    return;
  if (Callee && Object.Signature != NoNode &&
      (!Site.Call || Site.Call->getFunctionType() == Callee->getFunctionType()))
    return linkSignatures(Site, Signatures[Object.Signature], AddCopy);
  // Any data may be machine code. And where the types differ, the calling
  // convention decides which argument meets which parameter.
  linkSignatures(Site, {}, AddCopy);
  linkEscape(Target, AddCopy);
}

void PointerConstraints::linkEscape(unsigned Target,
                                    CopyHandler AddCopy) const {
  if (Objects[Target].Signature != NoNode)
    linkSignatures({}, Signatures[Objects[Target].Signature], AddCopy);
}

} // namespace fixopt
