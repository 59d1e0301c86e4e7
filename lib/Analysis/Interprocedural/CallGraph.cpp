#include "fixopt/Analysis/Interprocedural/CallGraph.h"

#include "Analysis/Semantics/Definitions.h"
#include "Analysis/Semantics/ReturnsTwice.h"
#include "fixopt/Analysis/Pointer/Library.h"
#include "fixopt/Analysis/Pointer/PointsTo.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;

namespace fixopt {

/// Whether \p Call runs none of the program's functions, or ends it.
static bool staysInLibrary(const CallBase &Call) {
  const Function *Callee = Call.getCalledFunction();
  if (!Callee || !Callee->isDeclaration())
    return false;
  StringRef Name = Callee->getName();
  return Call.hasFnAttr(Attribute::NoCallback) || findLibraryFunction(Call) ||
         (Callee->isIntrinsic() &&
          none_of(Call.args(),
                  [](const Value *Given) {
                    return Given->getType()->isPointerTy();
                  })) ||
         // As std::terminate and std::__throw_length_error.
         (Name.starts_with("_ZSt") && Call.doesNotReturn());
}

CallGraph::CallGraph(Module &M, const PointsTo *Facts) {
  for (Function &F : M)
    if (!F.isDeclaration()) {
      Indices[&F] = Functions.size();
      Functions.push_back(&F);
    }
  CallsUnknown.resize(Functions.size());
  std::vector<Digraph::Edge> Edges;
  std::vector<unsigned> LastCaller(Functions.size(), NoNode);
  for (unsigned Caller = 0; Caller < Functions.size(); ++Caller)
    for (Instruction &I : instructions(*Functions[Caller])) {
      auto *Call = dyn_cast<CallBase>(&I);
      if (!Call || staysInLibrary(*Call))
        continue;
      auto Add = [&](const Function *Callee) {
        unsigned Target = index(Callee);
        if (Target == NoNode || !hasBody(*Callee, Trust::SameSource))
          CallsUnknown.set(Caller);
        if (Target != NoNode &&
            std::exchange(LastCaller[Target], Caller) != Caller)
          Edges.emplace_back(Caller, Target);
      };
      if (auto Callees = Facts ? Facts->calleesOf(*Call) : std::nullopt)
        for_each(*Callees, Add);
      else
        Add(dyn_cast<Function>(Call->getCalledOperand()));
    }
  Calls = Digraph(Functions.size(), Edges);
  Components.emplace(Calls);
  findReentered();
}

void CallGraph::findReentered() {
  SmallVector<unsigned> Exposed;
  for (auto [Index, F] : enumerate(Functions))
    if (!hasOnlyKnownCallers(*F) && !isProgramEntry(*F))
      Exposed.push_back(Index);
  DepthFirstForest FromOutside(Calls, Exposed),
      ToOutside(Calls.reversed(), to_vector(CallsUnknown.set_bits()));
  Reentered.resize(Functions.size());
  for (unsigned Index : FromOutside.preorder())
    Reentered[Index] = ToOutside.reaches(Index);
}

std::vector<Function *> CallGraph::topDown() const {
  std::vector<Function *> Order;
  for (unsigned Index = 0; Index < Components->size(); ++Index)
    for (unsigned Member : Components->members(Index))
      Order.push_back(Functions[Member]);
  return Order;
}

bool hasOnlyKnownCallers(const Function &F) {
  return isPrivateToModule(F) && all_of(F.uses(), [&](const Use &U) {
           const auto *Call = dyn_cast<CallBase>(U.getUser());
           return Call && Call->isCallee(&U) &&
                  Call->getFunctionType() == F.getFunctionType();
         });
}

bool seesResultsOf(const CallBase &Call) {
  const Function *Callee = bodyCalledBy(Call, Trust::Exact);
  return Callee && !Callee->hasOptNone() && !mayReturnTwice(Call);
}

} // namespace fixopt
