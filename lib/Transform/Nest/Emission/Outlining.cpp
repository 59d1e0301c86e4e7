// The new code is first emitted into a *draft*, a function without parameters
// that uses the values of the nest's own function, the *host*, directly. Those
// values are its *inputs*. Once they are known, the code moves to a function
// that has a parameter for each.
#include "Outlining.h"

#include "Rounding.h"
#include "Transform/Nest/Freedom.h"
#include "Versioning.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/ADT/SmallVectorExtras.h"
#include "llvm/Analysis/AliasAnalysis.h"
#include "llvm/Analysis/BlockFrequencyInfo.h"
#include "llvm/Analysis/InlineCost.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/Analysis/VectorUtils.h"
#include "llvm/IR/DIBuilder.h"
#include "llvm/IR/DebugInfo.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/IR/MDBuilder.h"
#include "llvm/IR/Module.h"
#include "llvm/Transforms/Utils/Cloning.h"

using namespace llvm;

namespace fixopt {

static constexpr StringRef OutlinedMark = "fixopt-outlined";

bool isOutlinedNest(const Function &F) {
  return F.hasFnAttribute(OutlinedMark);
}

/// The nest's blocks, without that of the instructions which never run.
static SmallVector<BasicBlock *> realBlocksOf(const Nest &N) {
  return filter_to_vector<6>(N.Blocks, [&](const BasicBlock *Block) {
    return Block->getParent() == N.First->getParent();
  });
}

/// Whether a call passes any number of values, and changes none. That of 32-bit
/// x86 returns numbers in the x87 unit, which makes signalling NaNs quiet.
static bool hasOrdinaryCalls(const Triple &Target) {
  return Target.getArch() == Triple::x86_64 || Target.isAArch64() ||
         Target.isRISCV() || Target.isPPC64() || Target.isLoongArch() ||
         Target.isSystemZ();
}

static bool mayGainCallee(const Function &Host) {
  // These attributes select a mode of the processor, or of entering the code.
  auto IsSpecial = [](Attribute A) {
    return A.isStringAttribute() &&
           (A.getKindAsString().starts_with("aarch64_") ||
            is_contained({"interrupt", "no_caller_saved_registers"},
                         A.getKindAsString()));
  };
  // Inlined into a function with wider vectors, the loops would get them too.
  auto HasOtherTarget = [&](const Function &Caller) {
    return Caller.getFnAttribute("target-features") !=
           Host.getFnAttribute("target-features");
  };
  return hasOrdinaryCalls(Host.getParent()->getTargetTriple()) &&
         is_contained({CallingConv::C, CallingConv::Fast},
                      Host.getCallingConv()) &&
         !Host.hasGC() && !Host.hasFnAttribute(Attribute::AlwaysInline) &&
         none_of(Host.getAttributes().getFnAttrs(), IsSpecial) &&
         !mayEndUpIn(Host, HasOtherTarget);
}

/// Whether \p I means the same in another function, as llvm.frameaddress does
/// not.
static bool mayMove(const Instruction &I) {
  if (const auto *Call = dyn_cast<CallInst>(&I)) {
    Intrinsic::ID Which = Call->getIntrinsicID();
    return Which ? isTriviallyVectorizable(Which) ||
                       is_contained({Intrinsic::assume,
                                     Intrinsic::experimental_noalias_scope_decl,
                                     Intrinsic::threadlocal_address},
                                    Which)
                 : !Call->isInlineAsm() && !Call->hasOperandBundles() &&
                       !Call->isConvergent() && Call->doesNotThrow();
  }
  return isa<BranchInst, SwitchInst, PHINode, LoadInst, StoreInst,
             GetElementPtrInst, BinaryOperator, UnaryOperator, CastInst,
             CmpInst, SelectInst, FreezeInst, ExtractValueInst, InsertValueInst,
             ExtractElementInst, InsertElementInst, ShuffleVectorInst>(I);
}

static bool mayMove(const Nest &N) {
  return all_of(realBlocksOf(N), [&](BasicBlock *Block) {
    return all_of(*Block, [](const Instruction &I) { return mayMove(I); }) &&
           all_of(successors(Block), [&](BasicBlock *Next) {
             return is_contained(N.Blocks, Next) ||
                    (Block == N.Exiting && Next == N.Exit);
           });
  });
}

/// The tests that stay in the host, if the nest is to leave it.
static std::optional<SizeTests> chooseHostTests(const Nest &N,
                                                ArrayRef<TestStep> Steps) {
  if (!forcedSeed())
    return sizeTestsAmong(Steps, N);
  // A forced schedule has no tests of size, so the plan is cut anywhere.
  unsigned Choice = forcedSeed() / 2 + N.Expressions.size();
  if (Choice % 3 == 0)
    return std::nullopt;
  return SizeTests{Steps.take_front(Choice / 3 % (Steps.size() + 1)).vec(), {}};
}

/// What \p Host says about how its code is compiled, and not about its symbol,
/// its parameters or its effects.
static AttrBuilder inheritedAttributes(const Function &Host) {
  static constexpr Attribute::AttrKind Kinds[] = {
      Attribute::DisableSanitizerInstrumentation,
      Attribute::FnRetThunkExtern,
      Attribute::Hot,
      Attribute::MustProgress,
      Attribute::NoCfCheck,
      Attribute::NoImplicitFloat,
      Attribute::NoProfile,
      Attribute::NoRedZone,
      Attribute::NoSanitizeBounds,
      Attribute::NoSanitizeCoverage,
      Attribute::NullPointerIsValid,
      Attribute::OptForFuzzing,
      Attribute::SafeStack,
      Attribute::SanitizeAddress,
      Attribute::SanitizeHWAddress,
      Attribute::SanitizeMemTag,
      Attribute::SanitizeMemory,
      Attribute::SanitizeNumericalStability,
      Attribute::SanitizeThread,
      Attribute::SanitizeType,
      Attribute::ShadowCallStack,
      Attribute::SkipProfile,
      Attribute::SpeculativeLoadHardening,
      Attribute::StackAlignment,
      Attribute::StackProtect,
      Attribute::StackProtectReq,
      Attribute::StackProtectStrong,
      Attribute::StrictFP,
      Attribute::UWTable,
      Attribute::VScaleRange};
  static constexpr StringRef OfSymbol[] = {"alloc-",
                                           "fentry-call",
                                           "function-inline",
                                           "function-instrument",
                                           "instrument-function",
                                           "patchable-function",
                                           "thunk",
                                           "_ZGV"};
  AttrBuilder Inherited(Host.getContext());
  for (Attribute A : Host.getAttributes().getFnAttrs())
    if (A.isStringAttribute()
            ? none_of(OfSymbol,
                      [&](StringRef Start) {
                        return A.getKindAsString().starts_with(Start);
                      })
            : is_contained(Kinds, A.getKindAsEnum()))
      Inherited.addAttribute(A);
  return Inherited;
}

/// Whether \p I is a cheap function of one value, as `(long)n` and `n - 1` are.
/// Computed anew, it tells LLVM more than a parameter would.
static bool isWorthRepeating(const Instruction &I) {
  return isa<SExtInst, ZExtInst, BinaryOperator, GetElementPtrInst, ICmpInst>(
             I) &&
         isSafeToSpeculativelyExecute(&I) &&
         count_if(I.operand_values(),
                  [](const Value *V) { return !isa<Constant>(V); }) <= 1;
}

namespace {

class Outliner {
public:
  Outliner(const Nest &N, FunctionAnalysisManager &AM)
      : N(N), Host(*N.First->getParent()), Context(Host.getContext()),
        Blocks(realBlocksOf(N)), Aliases(AM.getResult<AAManager>(Host)) {
    if (Host.hasProfileData())
      Calls = AM.getResult<BlockFrequencyAnalysis>(Host).getBlockProfileCount(
          N.Entering);
    // The analyses are those of the host as it is now.
    for (BasicBlock *Block : Blocks)
      for (Instruction &I : *Block)
        if (I.mayReadOrWriteMemory() && !isAssumeLikeIntrinsic(&I))
          Accesses.push_back(&I);
    for (const Nest::Array &Array : N.Arrays)
      if (Array.Base)
        noteIfExclusive(getUnderlyingObject(Array.Base, /*MaxLookup=*/0));
  }

  Function *run(const SizeTests &InHost, std::vector<TestStep> Steps,
                ArrayRef<LoopCode> Code, const EmissionOptions &Options) {
    Bypass Way(N);
    IRBuilder<> &Builder = Way.Builder;
    NestValues Values(N, Builder);
    emitTests(Values, InHost.Steps, *Way.Fallback);
    // Each test extends its parameters for itself. A wide copy from before the
    // first would take a register in the original loops too.
    for (Value *&Symbol : Values.Symbols)
      if (auto *Wide = dyn_cast_or_null<SExtInst>(Symbol))
        Symbol = Wide->getOperand(0);
    for (const Polynomial &Size : InHost.Sizes)
      turnAwayUnless(Values.holds(Size), Way);
    // Loaded sizes become inputs, since callers may yet make them constants.
    erase_if(Steps, [&](const TestStep &Step) {
      return Step.What == TestStep::Compute &&
             Values.Copies.contains(N.Invariants[Step.Index].I);
    });

    Function *Draft =
        Function::Create(FunctionType::get(resultType(), false),
                         GlobalValue::InternalLinkage, "", Host.getParent());
    {
      IRBuilderBase::InsertPointGuard BackToHost(Builder);
      BasicBlock *Entry = BasicBlock::Create(Context, "nest", Draft);
      BasicBlock *Fallback = copyOriginal(Way, *Draft);
      Builder.SetInsertPoint(Entry);
      emitTests(Values, Steps, *Fallback);
      emitReturn(Builder, emitLoops(Values, Code, Options, *Fallback));
    }
    findInputs(*Draft);
    Function *Outlined = finish(*Draft);

    CallInst *Call = Builder.CreateCall(Outlined, Inputs.getArrayRef());
    Call->setCallingConv(Outlined->getCallingConv());
    // The host stays as inlinable as it was: LLVM counts this for the call, and
    // it makes up for a comparison and a branch in each test of size.
    int Refund = 2 * InlineConstants::getInstrCost() * int(InHost.Sizes.size());
    Call->addFnAttr(
        Attribute::get(Context, "call-inline-cost", std::to_string(-Refund)));
    if (DISubprogram *Scope = Host.getSubprogram();
        Scope && !Call->getDebugLoc())
      Call->setDebugLoc(DILocation::get(Context, 0, 0, Scope));
    SmallVector<Value *> Results;
    for (unsigned Index = 0; Index < N.Results.size(); ++Index)
      Results.push_back(Builder.CreateExtractValue(Call, Index));
    Way.finish(Results);
    return Outlined;
  }

private:
  /// Only a small call can feel a jump or a spill, so LLVM is told to expect
  /// one. It then also keeps each test a branch of its own.
  void turnAwayUnless(Value *IsLarge, Bypass &Way) const {
    BasicBlock *Large =
        BasicBlock::Create(Context, "nest.large", &Host, Way.Fallback);
    Way.Builder.CreateCondBr(IsLarge, Large, Way.Fallback,
                             MDBuilder(Context).createUnlikelyBranchWeights());
    Way.Builder.SetInsertPoint(Large);
  }

  /// An object is exclusive if the nest reaches its memory only by plain
  /// arithmetic on its address.
  void noteIfExclusive(const Value *Object) {
    if (auto *I = dyn_cast<Instruction>(Object);
        isa<Constant>(Object) || (I && is_contained(N.Blocks, I->getParent())))
      return;
    if (all_of(Accesses, [&](const Instruction *I) {
          const Value *Address = getLoadStorePointerOperand(I);
          return Address &&
                 (getUnderlyingObject(Address, /*MaxLookup=*/0) == Object ||
                  Aliases.isNoAlias(Address, Object));
        }))
      Exclusive.insert(Object);
  }

  /// Results return in registers, where stack slots would give the host a
  /// frame.
  Type *resultType() const {
    SmallVector<Type *> Types;
    for (Instruction *Result : make_first_range(N.Results))
      Types.push_back(Result->getType());
    return Types.empty() ? Type::getVoidTy(Context)
                         : StructType::get(Context, Types);
  }

  static void emitReturn(IRBuilderBase &Builder, ArrayRef<Value *> Results) {
    if (Results.empty())
      Builder.CreateRetVoid();
    else
      Builder.CreateAggregateRet(Results.data(), Results.size());
  }

  /// Returns the block that leads into the copy.
  BasicBlock *copyOriginal(Bypass &Way, Function &Draft) {
    ValueToValueMapTy Copies;
    BasicBlock *Start = BasicBlock::Create(Context, "nest.fallback", &Draft);
    SmallVector<BasicBlock *> Copied;
    for (BasicBlock *Block : Blocks) {
      BasicBlock *Copy = CloneBasicBlock(Block, Copies, "", &Draft);
      Copies[Block] = Copied.emplace_back(Copy);
      // The variables are the host's.
      for (Instruction &I : *Copy) {
        I.dropDbgRecords();
        I.setMetadata(LLVMContext::MD_DIAssignID, nullptr);
      }
    }
    BasicBlock *End = BasicBlock::Create(Context, "nest.end", &Draft);
    Copies[Way.Fallback] = Start;
    Copies[Way.Join] = End;
    remapInstructionsInBlocks(Copied, Copies);

    Way.Builder.SetInsertPoint(Start);
    Way.Builder.CreateBr(cast<BasicBlock>(Copies[N.First]));
    Way.Builder.SetInsertPoint(End);
    SmallVector<Value *> Results;
    for (Instruction *Result : make_first_range(N.Results))
      Results.push_back(Copies[Result]);
    emitReturn(Way.Builder, Results);
    return Start;
  }

  /// What stands for \p V in the draft. Repeated instructions go before \p Top.
  Value *bringIn(Value *V, Instruction &Top, unsigned Depth = 4) {
    auto *I = dyn_cast<Instruction>(V);
    if (I ? I->getFunction() == Top.getFunction() : !isa<Argument>(V))
      return V;
    assert((!I || I->getFunction() == &Host) &&
           "an input is computed in the host");
    if (Value *Known = Repeated.lookup(V))
      return Known;
    if (!I || !Depth || !isWorthRepeating(*I)) {
      Inputs.insert(V);
      return V;
    }
    Instruction *Copy = I->clone();
    for (Use &Operand : Copy->operands())
      Operand = bringIn(Operand, Top, Depth - 1);
    Copy->insertBefore(Top.getIterator());
    Copy->setName(I->getName());
    return Repeated[V] = Copy;
  }

  void findInputs(Function &Draft) {
    Instruction &Top = Draft.getEntryBlock().front();
    for (Instruction &I : instructions(Draft))
      for (Use &Operand : I.operands())
        Operand = bringIn(Operand, Top);
    // If the host's parameters keep their order, many keep their registers.
    auto PlaceOf = [](const Value *V) {
      return isa<Argument>(V) ? cast<Argument>(V)->getArgNo() : UINT_MAX;
    };
    auto Sorted = Inputs.takeVector();
    stable_sort(Sorted,
                [&](Value *A, Value *B) { return PlaceOf(A) < PlaceOf(B); });
    Inputs.insert_range(Sorted);
  }

  /// Passes on to \p Parameter what is known about \p Input.
  void describe(Argument &Parameter, const Value &Input) const {
    AttrBuilder Facts(Context);
    if (isGuaranteedNotToBeUndefOrPoison(&Input))
      Facts.addAttribute(Attribute::NoUndef);
    if (Input.getType()->isIntegerTy()) {
      Facts.addRangeAttr(computeConstantRange(&Input, /*ForSigned=*/true));
    } else if (Input.getType()->isPointerTy()) {
      if (Align Known = Input.getPointerAlignment(Host.getDataLayout());
          Known > 1)
        Facts.addAlignmentAttr(Known);
      const Value *Object = getUnderlyingObject(&Input, /*MaxLookup=*/0);
      if (Exclusive.contains(Object) &&
          count_if(Inputs, [&](const Value *Other) {
            return getUnderlyingObject(Other, /*MaxLookup=*/0) == Object;
          }) == 1)
        Facts.addAttribute(Attribute::NoAlias);
    }
    Parameter.addAttrs(Facts);
    Parameter.setName(Input.getName());
  }

  Function *finish(Function &Draft) {
    SmallVector<Type *> Types(
        map_range(Inputs, [](Value *V) { return V->getType(); }));
    // It joins no comdat: the host's may be discarded after it was inlined.
    Function *Outlined = Function::Create(
        FunctionType::get(Draft.getReturnType(), Types, false),
        GlobalValue::InternalLinkage, Host.getAddressSpace(),
        GlobalValue::dropLLVMManglingEscape(Host.getName()) + ".nest");
    Host.getParent()->getFunctionList().insertAfter(Host.getIterator(),
                                                    Outlined);
    Outlined->splice(Outlined->end(), &Draft);
    Draft.eraseFromParent();
    Outlined->addFnAttrs(inheritedAttributes(Host)
                             .addAttribute(Attribute::NoInline)
                             .addAttribute(OutlinedMark));
    avoidGathers(*Outlined);
    Outlined->setCallingConv(CallingConv::Fast);
    Outlined->setUnnamedAddr(GlobalValue::UnnamedAddr::Global);
    Outlined->setSection(Host.getSection());
    if (Calls)
      Outlined->setEntryCount(*Calls);
    for (auto [Parameter, Input] : zip_equal(Outlined->args(), Inputs)) {
      describe(Parameter, *Input);
      Input->replaceUsesWithIf(&Parameter, [&](Use &U) {
        return cast<Instruction>(U.getUser())->getFunction() == Outlined;
      });
    }
    if (DISubprogram *Scope = Host.getSubprogram())
      moveLocations(*Outlined, *Scope);
    return Outlined;
  }

  /// LLVM's x86 costs make one gather of the loads of jammed rows, which takes
  /// longer than those loads. Only a table look-up may gain from one.
  void avoidGathers(Function &Outlined) const {
    StringRef Features =
        Host.getFnAttribute("target-features").getValueAsString();
    if (Features.contains("+avx2") &&
        none_of(N.Expressions, [](const Nest::Expression &E) {
          return E.What == Nest::Expression::Operation && isa<LoadInst>(E.V);
        }))
      Outlined.addFnAttr(
          "target-features",
          (Features + ",+prefer-no-gather,+prefer-no-scatter").str());
  }

  /// Keeps the lines, in a subprogram of their own.
  void moveLocations(Function &Outlined, DISubprogram &Old) const {
    DIBuilder Debug(*Host.getParent(), /*AllowUnresolved=*/false,
                    Old.getUnit());
    DISubprogram *Scope = Debug.createFunction(
        Old.getUnit(), Outlined.getName(), Outlined.getName(), Old.getFile(),
        Old.getLine(),
        Debug.createSubroutineType(Debug.getOrCreateTypeArray({})),
        Old.getScopeLine(), DINode::FlagArtificial,
        DISubprogram::SPFlagDefinition | DISubprogram::SPFlagOptimized |
            DISubprogram::SPFlagLocalToUnit);
    Outlined.setSubprogram(Scope);
    Debug.finalizeSubprogram(Scope);
    DenseMap<const MDNode *, MDNode *> Moved;
    auto Move = [&](const DebugLoc &Place) {
      return DebugLoc::replaceInlinedAtSubprogram(Place, *Scope, Context,
                                                  Moved);
    };
    for (Instruction &I : instructions(Outlined)) {
      if (I.getDebugLoc())
        I.setDebugLoc(Move(I.getDebugLoc()));
      updateLoopMetadataDebugLocations(I, [&](Metadata *Part) -> Metadata * {
        auto *Place = dyn_cast_or_null<DILocation>(Part);
        return Place ? Move(Place).get() : Part;
      });
    }
  }

  const Nest &N;
  Function &Host;
  LLVMContext &Context;
  SmallVector<BasicBlock *> Blocks;
  AAResults &Aliases;
  /// How often the profile has seen the nest start.
  std::optional<uint64_t> Calls;
  SmallVector<const Instruction *> Accesses;
  SmallPtrSet<const Value *, 8> Exclusive;
  SetVector<Value *> Inputs;
  /// The draft's copies of the host's instructions.
  DenseMap<Value *, Value *> Repeated;
};

} // namespace

Function *tryToOutlineNest(const Nest &N, ArrayRef<LoopCode> Code,
                           const EmissionOptions &Options,
                           FunctionAnalysisManager &AM) {
  std::vector<TestStep> Steps = planTests(N, Options.TestsAssumptions);
  std::optional<SizeTests> InHost = chooseHostTests(N, Steps);
  if (!InHost || !mayMove(N) || !mayGainCallee(*N.First->getParent()))
    return nullptr;
  return Outliner(N, AM).run(*InHost, std::move(Steps), Code, Options);
}

} // namespace fixopt
