// fixopt-tail-rec: turns calls of the function itself at its end into a loop,
// and marks the other calls at its end.
#include "Analysis/Semantics/Definitions.h"
#include "Analysis/Semantics/ReturnsTwice.h"
#include "Transform/Counters.h"
#include "fixopt/Analysis/Loop/ControlFlow.h"
#include "fixopt/Analysis/Remarks.h"
#include "fixopt/Transform/Passes.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/Transforms/Utils/BasicBlockUtils.h"

using namespace llvm;

namespace fixopt {

/// Whether the address is seen only by accesses, and by calls that forget it.
static bool staysInFrame(const Value &Pointer, unsigned Depth = 4) {
  return all_of(Pointer.uses(), [&](const Use &U) {
    const User *I = U.getUser();
    if (isa<GetElementPtrInst>(I))
      return Depth > 0 && staysInFrame(*I, Depth - 1);
    // An intrinsic may say more of the slot, as that it never changes again.
    if (const auto *Call = dyn_cast<CallBase>(I);
        Call && !isa<IntrinsicInst>(Call) && Call->isArgOperand(&U) &&
        Call->doesNotCapture(U.getOperandNo()))
      return true;
    return isa<LoadInst, LifetimeIntrinsic, MemIntrinsic>(I) ||
           (isa<StoreInst>(I) && U.getOperandNo() == 1);
  });
}

/// The slot or byval parameter that \p Pointer leads into, or null.
static const Value *frameObjectOf(const Value *Pointer) {
  const Value *Object = getUnderlyingObject(Pointer);
  const auto *Parameter = dyn_cast<Argument>(Object);
  return isa<AllocaInst>(Object) || (Parameter && Parameter->hasByValAttr())
             ? Object
             : nullptr;
}

static bool lendsFrame(const CallInst &Call) {
  return any_of(Call.args(), [&](const Use &Given) {
    return !Call.isByValArgument(Given.getOperandNo()) && frameObjectOf(Given);
  });
}

static bool canReuseFrame(Function &F) {
  return !F.isVarArg() && !mayResumeTwice(F) &&
         !F.getFnAttribute("disable-tail-calls").getValueAsBool() &&
         none_of(F.args(),
                 [](const Argument &Parameter) {
                   if (Parameter.hasByValAttr())
                     return !staysInFrame(Parameter);
                   return Parameter.hasPassPointeeByValueCopyAttr() ||
                          Parameter.hasSwiftErrorAttr();
                 }) &&
         all_of(instructions(F), [](const Instruction &I) {
           const auto *Slot = dyn_cast<AllocaInst>(&I);
           const auto *Call = dyn_cast<IntrinsicInst>(&I);
           return Slot ? Slot->isStaticAlloca() && staysInFrame(I)
                       : !Call ||
                             Call->getIntrinsicID() != Intrinsic::frameaddress;
         });
}

namespace {

/// A call after which the function only returns its result, perhaps combined
/// with one other value.
struct TailCall {
  CallInst *Call;
  BinaryOperator *Combination = nullptr;
};

} // namespace

/// What is returned from the end of \p Block, through blocks that only merge
/// values. Null for a void function, and none if something else happens first.
static std::optional<Value *> returnedAfter(BasicBlock &Block) {
  SmallVector<BasicBlock *, 4> Path{&Block};
  while (!isa<ReturnInst>(Path.back()->back())) {
    BasicBlock *Next = Path.back()->getSingleSuccessor();
    if (!Next || Path.size() > 4 || is_contained(Path, Next) ||
        !all_of(drop_end(*Next), IsaPred<PHINode, LifetimeIntrinsic>))
      return std::nullopt;
    Path.push_back(Next);
  }
  Value *Result = cast<ReturnInst>(Path.back()->back()).getReturnValue();
  for (; Path.size() > 1; Path.pop_back())
    if (Result)
      Result = Result->DoPHITranslation(Path.back(), Path.end()[-2]);
  return Result;
}

static std::optional<TailCall> findTailCall(BasicBlock &Block) {
  std::optional<Value *> Returned = returnedAfter(Block);
  if (!Returned)
    return std::nullopt;
  // What follows the call runs before it instead, so it must be free to.
  auto Rest = drop_begin(reverse(Block));
  auto Last = find_if(Rest, [](Instruction &I) {
    return !isa<LifetimeIntrinsic>(I) &&
           (isa<CallInst>(I) || I.mayReadOrWriteMemory() ||
            !isSafeToSpeculativelyExecute(&I));
  });
  auto *Call = Last == Rest.end() ? nullptr : dyn_cast<CallInst>(&*Last);
  if (!Call || isa<IntrinsicInst>(Call) || Call->isInlineAsm() ||
      Call->isNoTailCall() || Call->hasOperandBundles() || lendsFrame(*Call))
    return std::nullopt;
  auto IsUsedInBlock = [&](const Value *V) {
    return any_of(V->users(), [&](const User *U) {
      return !isa<ReturnInst>(U) && cast<Instruction>(U)->getParent() == &Block;
    });
  };
  if (!*Returned || *Returned == Call)
    return IsUsedInBlock(Call) ? std::nullopt : std::optional(TailCall{Call});
  auto *Combination = dyn_cast<BinaryOperator>(*Returned);
  if (!Combination || !Call->hasOneUse() || Call->user_back() != Combination ||
      IsUsedInBlock(Combination) || !Combination->getType()->isIntegerTy() ||
      !Combination->isAssociative() || !Combination->isCommutative())
    return std::nullopt;
  return TailCall{Call, Combination};
}

namespace {

class LoopBuilder {
public:
  /// \p Opcode is that of the combinations, if there are any.
  LoopBuilder(Function &F, std::optional<Instruction::BinaryOps> Opcode)
      : F(F), Opcode(Opcode), Header(&F.getEntryBlock()) {
    BasicBlock *Entry = BasicBlock::Create(F.getContext(), "", &F, Header);
    Entry->takeName(Header);
    Header->setName("again");
    Instruction *Jump = BranchInst::Create(Header, Entry);
    for (Instruction &I : make_early_inc_range(*Header))
      if (isa<AllocaInst>(I))
        I.moveBefore(Jump->getIterator());
    auto AddPhi = [&](Type *Kind, const Twine &Name) {
      return PHINode::Create(Kind, 2, Name, Header->getFirstNonPHIIt());
    };
    for (Argument &Parameter : F.args()) {
      if (Parameter.hasByValAttr()) {
        makeWritable(Parameter);
        Parameters.push_back(nullptr);
        continue;
      }
      PHINode *Now = AddPhi(Parameter.getType(), Parameter.getName() + ".now");
      Parameter.replaceAllUsesWith(Now);
      Now->addIncoming(&Parameter, Entry);
      Parameters.push_back(Now);
    }
    if (!Opcode)
      return;
    Accumulator = AddPhi(F.getReturnType(), "accumulator");
    Accumulator->addIncoming(
        ConstantExpr::getBinOpIdentity(*Opcode, F.getReturnType()), Entry);
  }

  void replace(TailCall Tail) {
    BasicBlock *Block = Tail.Call->getParent();
    IRBuilder<> Builder(Block->getTerminator());
    Builder.SetCurrentDebugLocation(Tail.Call->getDebugLoc());
    for (auto [Phi, Given] : zip(Parameters, Tail.Call->args()))
      if (Phi)
        Phi->addIncoming(Given, Block);
    copyArguments(*Tail.Call);
    if (Accumulator) {
      // In another order the operations may overflow, so they get no flags.
      Value *Other = Tail.Combination
                         ? Tail.Combination->getOperand(
                               Tail.Combination->getOperand(0) == Tail.Call)
                         : nullptr;
      Accumulator->addIncoming(
          Other ? Builder.CreateBinOp(*Opcode, Accumulator, Other)
                : Accumulator,
          Block);
    }
    if (BasicBlock *Next = Block->getSingleSuccessor())
      Next->removePredecessor(Block, /*KeepOneInputPHIs=*/true);
    Builder.CreateBr(Header);
    Block->back().eraseFromParent();
    for (Instruction *Dead :
         std::array<Instruction *, 2>{Tail.Combination, Tail.Call})
      if (Dead) {
        if (!Dead->use_empty())
          Dead->replaceAllUsesWith(PoisonValue::get(Dead->getType()));
        Dead->eraseFromParent();
      }
  }

  void finish() {
    EliminateUnreachableBlocks(F);
    for (BasicBlock &Block : F)
      if (Instruction &Return = Block.back();
          Accumulator && isa<ReturnInst>(Return))
        Return.setOperand(0, IRBuilder<>(&Return).CreateBinOp(
                                 *Opcode, Accumulator, Return.getOperand(0)));
  }

private:
  /// A byval parameter is overwritten for each iteration.
  void makeWritable(Argument &Parameter) {
    Parameter.removeAttr(Attribute::ReadOnly);
    Parameter.removeAttr(Attribute::ReadNone);
    Parameter.removeAttr(Attribute::WriteOnly);
    if (F.hasFnAttribute(Attribute::Memory))
      F.setMemoryEffects(F.getMemoryEffects() | MemoryEffects::argMemOnly());
  }

  /// An argument that is another parameter goes through a buffer, since that
  /// parameter may be overwritten first.
  void copyArguments(CallInst &Call) {
    IRBuilder<> Builder(&Call);
    auto Copy = [&](Value *To, Value *From, Argument &Parameter) {
      Builder.CreateMemCpy(
          To, Align(), From, Align(),
          Parameter.getPassPointeeByValueCopySize(F.getDataLayout()));
    };
    SmallVector<std::pair<Argument *, Value *>> Assignments;
    for (auto [Parameter, Given] : zip(F.args(), Call.args())) {
      if (!Parameter.hasByValAttr() || Given == &Parameter)
        continue;
      Value *From = Given;
      if (isa_and_nonnull<Argument>(frameObjectOf(Given))) {
        From = IRBuilder<>(&F.getEntryBlock().front())
                   .CreateAlloca(Parameter.getParamByValType());
        Builder.CreateLifetimeStart(From);
        Copy(From, Given, Parameter);
      }
      Assignments.emplace_back(&Parameter, From);
    }
    for (auto [Parameter, From] : Assignments) {
      Copy(Parameter, From, *Parameter);
      if (From != Call.getArgOperand(Parameter->getArgNo()))
        Builder.CreateLifetimeEnd(From);
    }
  }

  Function &F;
  std::optional<Instruction::BinaryOps> Opcode;
  BasicBlock *Header;
  /// Null for a byval parameter.
  SmallVector<PHINode *> Parameters;
  PHINode *Accumulator = nullptr;
};

} // namespace

Change TailRecursionPass::transform(Function &F, FunctionAnalysisManager &AM) {
  SmallVector<TailCall> Tails;
  for (BasicBlock *Block : AM.getResult<ControlFlowAnalysis>(F).blocks())
    if (std::optional<TailCall> Tail = findTailCall(*Block))
      Tails.push_back(*Tail);
  if (Tails.empty() || !canReuseFrame(F))
    return Change::None;

  // Nothing may come between a musttail call and its return.
  bool MayAccumulate = none_of(F, [](const BasicBlock &Block) {
    return Block.getTerminatingMustTailCall();
  });
  std::optional<Instruction::BinaryOps> Opcode;
  SmallVector<TailCall> Recursive;
  bool Marked = false;
  for (TailCall Tail : Tails) {
    if (!shouldRewrite(Name, *Tail.Call))
      continue;
    if (!callsItself(*Tail.Call)) {
      if (Tail.Combination || Tail.Call->isTailCall())
        continue;
      Tail.Call->setTailCall();
      Marked = true;
    } else if (!Tail.Combination) {
      Recursive.push_back(Tail);
    } else if (MayAccumulate &&
               Tail.Combination->getOpcode() ==
                   Opcode.value_or(Tail.Combination->getOpcode())) {
      Opcode = Tail.Combination->getOpcode();
      Recursive.push_back(Tail);
    }
  }
  if (Recursive.empty())
    return changeIf(Marked);
  LoopBuilder Loop(F, Opcode);
  for (TailCall Tail : Recursive) {
    remarkApplied(Name, "Loop", *Tail.Call,
                  "turned a recursive call into a loop");
    Loop.replace(Tail);
  }
  Loop.finish();
  return Change::Blocks;
}

} // namespace fixopt
