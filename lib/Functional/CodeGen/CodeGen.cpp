#include "fixopt/Functional/CodeGen.h"

#include "ProcedureEmitter.h"

#include "llvm/IR/Module.h"

using namespace llvm;

namespace fixopt::ml {
namespace {

Function *declare(const Procedure &Each, ModuleContext &C, Module &M) {
  if (!Each.Lambda)
    return Function::Create(FunctionType::get(C.IR.WordType, false),
                            GlobalValue::ExternalLinkage, "fixopt_ml_main", M);
  if (Each.Kind == Procedure::Join)
    return nullptr;
  unsigned Params = Each.Kind == Procedure::Lifted ? Each.Captures.size() : 1;
  for (const Variable *Param : Each.Lambda->Params)
    Params += widthOf(C.Shapes.of(Param));
  return C.IR.newFunction(Each.Name ? Each.Name->Name : "fn", Params,
                          widthOf(C.Shapes.ofResult(Each)));
}

/// Drops the loads of fields that nobody wanted.
void tidy(Function &Code) {
  for (BasicBlock &Each : Code)
    for (Instruction &Step : make_early_inc_range(reverse(Each)))
      if (Step.use_empty() && !Step.isTerminator() &&
          !Step.mayHaveSideEffects())
        Step.eraseFromParent();
}

/// The convention for tail calls makes callees pop arguments, at some cost. A
/// function that takes no part in any need not pay it.
void relaxConvention(Function &Code) {
  auto IsTailCall = [](const User *Each) {
    return cast<CallInst>(Each)->isMustTailCall();
  };
  if (Code.getCallingConv() != CallingConv::Tail || Code.hasAddressTaken() ||
      any_of(Code.users(), IsTailCall) || any_of(Code, [](BasicBlock &Each) {
        return Each.getTerminatingMustTailCall();
      }))
    return;
  Code.setCallingConv(CallingConv::Fast);
  for (User *Call : Code.users())
    cast<CallInst>(Call)->setCallingConv(CallingConv::Fast);
}

} // namespace

void generateCode(const Program &P, Module &M, const CodeGenOptions &Options) {
  Uses Usages(P);
  ClosureLayout Layout(P, Usages);
  Unboxing Shapes;
  if (Options.UnboxTuples)
    Shapes = Unboxing(P, Layout, ValueAnalysis(P, ValueAnalysis::Coarse));
  size_t MaxArity = 0;
  for (const Procedure &Each : Layout.procedures())
    if (Each.Kind == Procedure::Closure)
      MaxArity = std::max(MaxArity, Each.Lambda->Params.size());

  ModuleContext C{Usages, Layout, Shapes, ConstructorLoops(Layout, Usages),
                  Machine(M, MaxArity, Options.CountAllocations)};
  for (const Procedure &Each : Layout.procedures())
    C.Code.push_back(declare(Each, C, M));
  Layout.forEachStep([&](const Expr &E, Continuation Next) {
    for (Atom Source : E.Operands) {
      const Procedure *Named = Layout.named(Source.Var);
      if (Next.In->Lambda && Source.Var && Layout.isGlobal(Source.Var) &&
          (!Named || Named->isThunk()) && !C.Globals.contains(Source.Var))
        C.Globals[Source.Var] = new GlobalVariable(
            M, C.IR.WordType, false, GlobalValue::InternalLinkage,
            C.IR.getInt64(0), "ml." + Source.Var->Name);
    }
  });
  // The main program is first, and finds out which globals are constants.
  for (const Procedure &Each : Layout.procedures())
    if (C.Code[Each.Index])
      emitProcedure(C, Each);
  for (Function &Code : M) {
    tidy(Code);
    relaxConvention(Code);
  }
}

void finishTailCalls(Module &M) {
  for (Function &Code : M)
    for (BasicBlock &Each : Code)
      if (CallInst *Call = Each.getTerminatingMustTailCall())
        Call->setTailCallKind(CallInst::TCK_Tail);
}

} // namespace fixopt::ml
