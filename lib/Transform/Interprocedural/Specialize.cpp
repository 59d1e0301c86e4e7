// fixopt-specialize: copies a function for arguments that are constants.
#include "Cloning.h"

#include "Analysis/Semantics/Copying.h"
#include "NewCalls.h"
#include "Transform/Counters.h"
#include "fixopt/Analysis/Remarks.h"
#include "fixopt/Transform/Interprocedural.h"
#include "fixopt/Transform/Passes.h"
#include "llvm/Demangle/Demangle.h"
#include "llvm/IR/InstIterator.h"

using namespace llvm;

namespace fixopt {
namespace {

class Specializer {
  /// A constant for each parameter that is fixed, and otherwise null.
  using Binding = SmallVector<Constant *, 4>;

public:
  Specializer(Module &M, FunctionAnalysisManager &AM, bool OnlyFunctions)
      : AM(AM), OnlyFunctions(OnlyFunctions), Copies(M), Graph(M),
        Work(Graph.topDown()) {}

  bool run() {
    bool Changed = false;
    // Calls in the copies count too, which folds recursion into the copy.
    for (size_t Next = 0; Next < Work.size(); ++Next)
      for (Instruction &I : instructions(*Work[Next]))
        if (auto *Call = dyn_cast<CallBase>(&I);
            Call && Cloner::canRedirect(*Call))
          if (Function *Copy = copyFor(*Call)) {
            remarkApplied(SpecializePass::Name, "Specialized", I,
                          "specialised '" +
                              demangle(Call->getCalledFunction()->getName()) +
                              "' for constant arguments");
            policy().redirect(*Call, *Copy);
            Changed = true;
          }
    return Changed;
  }

private:
  /// What a known argument would settle.
  struct Gain {
    /// The calls through it, also in the functions that it is passed on to.
    SmallSetVector<const CallBase *, 2> Calls;
    bool SteersRepeatedWork = false;
  };

  Gain gainOf(Argument &Parameter, unsigned Depth = 3) {
    if (auto It = Gains.find(&Parameter); It != Gains.end())
      return It->second;
    Gain Result = Gains[&Parameter] = {};
    Function &F = *Parameter.getParent();
    bool IsRecursive = any_of(F.users(), [&](User *U) {
      return isa<CallBase>(U) && cast<CallBase>(U)->getFunction() == &F;
    });
    const ControlFlow &Flow = AM.getResult<ControlFlowAnalysis>(F);
    SmallSetVector<Value *, 8> Derived;
    Derived.insert(&Parameter);
    for (unsigned Next = 0; Next < Derived.size(); ++Next)
      for (Use &U : Derived[Next]->uses()) {
        auto *I = cast<Instruction>(U.getUser());
        auto *Call = dyn_cast<CallBase>(I);
        if (!Flow.reaches(I->getParent()))
          continue;
        if (Call && Call->isCallee(&U)) {
          Result.Calls.insert(Call);
        } else if (Call && Depth && Call->isArgOperand(&U) &&
                   Cloner::canRedirect(*Call) &&
                   U.getOperandNo() < Call->getCalledFunction()->arg_size()) {
          Gain Deeper = gainOf(
              *Call->getCalledFunction()->getArg(U.getOperandNo()), Depth - 1);
          Result.Calls.insert_range(Deeper.Calls);
          Result.SteersRepeatedWork |= Deeper.SteersRepeatedWork;
        } else if (isa<BranchInst, SwitchInst, SelectInst>(I)
                       ? U.getOperandNo() == 0
                       : I->isIntDivRem() && U.getOperandNo() == 1) {
          Result.SteersRepeatedWork |=
              IsRecursive ? isPassedOn(Parameter)
                          : Flow.loops().depth(Flow.index(*I)) > 0;
        } else if (auto *Slot = dyn_cast_or_null<AllocaInst>(
                       isa<StoreInst>(I) ? I->getOperand(1) : nullptr)) {
          if (Next == 0 && isVariableSlot(*Slot) &&
              count_if(Slot->users(), IsaPred<StoreInst>) == 1)
            for (User *Load : Slot->users())
              if (isa<LoadInst>(Load))
                Derived.insert(Load);
        } else if (isa<CastInst>(I) || (isa<CmpInst, BinaryOperator>(I) &&
                                        isa<Constant>(I->getOperand(1)))) {
          Derived.insert(I);
        }
      }
    return Gains[&Parameter] = Result;
  }

  /// Whether the function's calls of itself keep the parameter as it is.
  static bool isPassedOn(const Argument &Parameter) {
    return all_of(Parameter.getParent()->users(), [&](const User *U) {
      const auto *Call = dyn_cast<CallBase>(U);
      return !Call || Call->getFunction() != Parameter.getParent() ||
             Call->getCalledFunction() != Parameter.getParent() ||
             Call->getArgOperand(Parameter.getArgNo()) == &Parameter;
    });
  }

  NewCalls &policy() { return Policy ? *Policy : Policy.emplace(Graph); }

  /// A copy calls \p Target by name, and LLVM may inline it there.
  bool mayBind(Argument &Parameter, const Function &Target) {
    return all_of(gainOf(Parameter).Calls, [&](const CallBase *Call) {
      return mayCallByName(*Call, Target) &&
             policy().mayInline(*Call->getFunction(), Target);
    });
  }

  /// Once the calls of \p F are divided among copies, LLVM binds any function
  /// that all the calls of one copy pass, whether or not we did. It may also
  /// find one behind a wrapper's parameter, or in a table.
  bool mayDivideCalls(Function &F) {
    if (auto It = Divisible.find(&F); It != Divisible.end())
      return It->second;
    auto MayResolve = [&](const CallBase *Call) {
      return policy().mayResolve(*Call);
    };
    auto MayPass = [&](Argument &Parameter, Value *Given) {
      if (auto *Target = dyn_cast<Function>(Given))
        return mayBind(Parameter, *Target);
      return Given == &Parameter || !Given->getType()->isPointerTy() ||
             all_of(gainOf(Parameter).Calls, MayResolve);
    };
    auto PassesOnlyBindable = [&](User *U) {
      auto *Call = dyn_cast<CallBase>(U);
      return !Call || Call->getCalledFunction() != &F ||
             all_of(F.args(), [&](Argument &Parameter) {
               return MayPass(Parameter,
                              Call->getArgOperand(Parameter.getArgNo()));
             });
    };
    auto IsSafe = [&](const Instruction &I) {
      const auto *Call = dyn_cast<CallBase>(&I);
      return !Call || !Call->isIndirectCall() ||
             isa<Argument>(Call->getCalledOperand()) || MayResolve(Call);
    };
    bool Verdict = all_of(F.users(), PassesOnlyBindable) &&
                   all_of(instructions(F), IsSafe) && policy().mayLoseCalls(F);
    return Divisible[&F] = Verdict;
  }

  Function *copyFor(CallBase &Call) {
    Function &Callee = *Call.getCalledFunction();
    Binding Fixed(Callee.arg_size());
    for (auto [Known, Parameter, Given] :
         zip(Fixed, Callee.args(), Call.args()))
      if (isa<Function>(Given) ? !gainOf(Parameter).Calls.empty() &&
                                     mayBind(Parameter, *cast<Function>(Given))
                               : !OnlyFunctions && isa<ConstantInt>(Given) &&
                                     gainOf(Parameter).SteersRepeatedWork)
        Known = cast<Constant>(Given);
    if (Fixed == Binding(Fixed.size()) || !mayDivideCalls(Callee) ||
        !(Call.isNoInline() || policy().mayInlineClone(Call)) ||
        !shouldRewrite(SpecializePass::Name, Call))
      return nullptr;
    auto [It, IsNew] = Made.try_emplace({&Callee, Fixed});
    if (IsNew && (It->second = Copies.clone(Callee, ".specialized",
                                            /*WillDie=*/false))) {
      for (auto [Parameter, Known] : zip(It->second->args(), Fixed))
        if (Known)
          Parameter.replaceAllUsesWith(Known);
      for (auto Simplify : {SSAPass::transform, ConstPropPass::transform})
        AM.invalidate(*It->second, preservedAfter(Simplify(*It->second, AM)));
      Work.push_back(It->second);
    }
    return It->second;
  }

  FunctionAnalysisManager &AM;
  bool OnlyFunctions;
  Cloner Copies;
  CallGraph Graph;
  std::optional<NewCalls> Policy;
  std::vector<Function *> Work;
  DenseMap<const Argument *, Gain> Gains;
  DenseMap<const Function *, bool> Divisible;
  std::map<std::pair<Function *, Binding>, Function *> Made;
};

} // namespace

bool specialize(Module &M, FunctionAnalysisManager &AM, bool OnlyFunctions) {
  return Specializer(M, AM, OnlyFunctions).run();
}

bool SpecializePass::transform(Module &M, ModuleAnalysisManager &AM) {
  return specialize(M, functionAnalyses(M, AM), /*OnlyFunctions=*/false);
}

} // namespace fixopt
