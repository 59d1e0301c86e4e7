// The tests before a new nest, and its place beside the original.
#include "Emission.h"

#include "../Loop/Expansion.h"
#include "fixopt/Analysis/Nest/Lifting.h"
#include "llvm/Analysis/ValueTracking.h"

using namespace llvm;

namespace fixopt {

Value *NestValues::evaluate(const Polynomial &P, Type *Type) const {
  Type = Type ? Type : Builder.getInt64Ty();
  return expand(
      P, Type,
      [&](unsigned Symbol) {
        return Builder.CreateSExt(Symbols[Symbol], Type);
      },
      Builder);
}

static Value *both(IRBuilderBase &Builder, Value *A, Value *B) {
  return A == Builder.getTrue() ? B : Builder.CreateAnd(A, B);
}

Value *NestValues::holds(ArrayRef<Polynomial> Tests, Type *Type) const {
  Value *All = Builder.getTrue();
  for (const Polynomial &P : Tests)
    All = both(Builder, All, Builder.CreateIsNotNeg(evaluate(P, Type)));
  return All;
}

namespace {

/// Products of parameters may need more than 64 bits until they are tested.
class RunTimeTests {
public:
  RunTimeTests(NestValues &Values, BasicBlock *Fallback, bool TestsAssumptions)
      : Values(Values), N(Values.N), Builder(Values.Builder),
        Fallback(Fallback), TestsAssumptions(TestsAssumptions),
        Waiting(TestsAssumptions ? N.Assumptions : Constraints()),
        Matters(N.Symbols.size()) {
    auto Note = [&](const Polynomial &P) {
      for (const Polynomial::Term &T : P.terms())
        for (unsigned Symbol : T.first)
          Matters.set(Symbol);
    };
    for_each(N.Assumptions, Note);
    for (const Nest::Invariant &Fixed : N.Invariants)
      for_each(Fixed.Needs, Note);
    for (const Nest::Statement &S : N.Statements) {
      for_each(S.Domain, Note);
      for (const Nest::Access *Cell : N.accessesOf(S))
        Note(Cell->Offset);
    }
  }

  void run() {
    for (const Nest::Invariant &Fixed : N.Invariants) {
      // A load or a division must wait until the nest is known to come to it.
      if (!Fixed.Needs.empty()) {
        testParameters();
        require(Values.holds(Fixed.Needs, Builder.getInt128Ty()));
      }
      Instruction *Copy = Fixed.I->clone();
      for (Use &Operand : Copy->operands())
        Operand = Values.outside(Operand);
      Copy->dropUBImplyingAttrsAndUnknownMetadata();
      Values.Copies[Fixed.I] = Builder.Insert(Copy, Fixed.I->getName());
    }
    testParameters();
    Value *Apart = Builder.getTrue();
    for (auto [A, B] : N.Disjoint) {
      auto [FirstOfA, LastOfA] = extentOf(A);
      auto [FirstOfB, LastOfB] = extentOf(B);
      Value *Below = Builder.CreateICmpSLT(LastOfA, FirstOfB);
      Apart = both(
          Builder, Apart,
          Builder.CreateOr(Below, Builder.CreateICmpSLT(LastOfB, FirstOfA)));
    }
    require(Apart);
  }

private:
  void require(Value *Holds) {
    if (Holds == Builder.getTrue())
      return;
    BasicBlock *Next = BasicBlock::Create(Builder.getContext(), "nest.test",
                                          Fallback->getParent(), Fallback);
    Builder.CreateCondBr(Holds, Next, Fallback);
    Builder.SetInsertPoint(Next);
  }

  /// The original may never have branched on it.
  Value *frozen(Value *V) {
    return isGuaranteedNotToBeUndefOrPoison(V) ? V : Builder.CreateFreeze(V);
  }

  /// Takes up the parameters that are to be had by now, and their assumptions.
  void testParameters() {
    Value *Small = Builder.getTrue();
    for (auto [Index, S] : enumerate(N.Symbols)) {
      auto *Definition = S.IsCounter ? nullptr : dyn_cast<Instruction>(S.V);
      if (S.IsCounter || Values.Symbols[Index] ||
          (Definition && is_contained(N.Blocks, Definition->getParent()) &&
           !Values.Copies.count(Definition)))
        continue;
      Value *Wide = Values.Symbols[Index] =
          Builder.CreateSExt(frozen(Values.outside(S.V)), Builder.getInt64Ty());
      if (TestsAssumptions && Matters[Index] &&
          S.V->getType()->getIntegerBitWidth() > Nest::ParameterBits)
        Small =
            both(Builder, Small,
                 Builder.CreateICmpULE(
                     Builder.CreateSub(
                         Wide, Builder.getInt64(minIntN(Nest::ParameterBits))),
                     Builder.getInt64(maxUIntN(Nest::ParameterBits))));
    }
    // The cheap tests go first: they are the ones that turn small nests away.
    for (bool Linear : {true, false}) {
      Constraints Ready;
      erase_if(Waiting, [&](const Polynomial &P) {
        bool IsReady = all_of(P.terms(), [&](const Polynomial::Term &T) {
          return (!Linear || T.first.size() < 2) &&
                 all_of(T.first, [&](unsigned Symbol) {
                   return Values.Symbols[Symbol];
                 });
        });
        return IsReady && (Ready.push_back(P), true);
      });
      require(both(Builder, std::exchange(Small, Builder.getTrue()),
                   Values.holds(Ready, Builder.getIntNTy(Linear ? 64 : 128))));
    }
  }

  std::pair<Value *, Value *> extentOf(unsigned Index) {
    auto [It, IsNew] = Extents.try_emplace(Index);
    if (!IsNew)
      return It->second;
    const Nest::Array &Array = N.Arrays[Index];
    Value *Base = Builder.CreateZExt(
        frozen(Builder.CreatePtrToInt(Values.outside(Array.Base),
                                      Builder.getInt64Ty())),
        Builder.getInt128Ty());
    auto Extreme = [&](ArrayRef<Polynomial> Offsets, Intrinsic::ID Choose) {
      Value *Best = Values.evaluate(Offsets.front());
      for (const Polynomial &Other : Offsets.drop_front())
        Best =
            Builder.CreateBinaryIntrinsic(Choose, Best, Values.evaluate(Other));
      return Builder.CreateAdd(Base, Builder.CreateSExt(Best, Base->getType()));
    };
    return It->second = {Extreme(Array.Firsts, Intrinsic::smin),
                         Extreme(Array.Lasts, Intrinsic::smax)};
  }

  NestValues &Values;
  const Nest &N;
  IRBuilderBase &Builder;
  BasicBlock *Fallback;
  bool TestsAssumptions;
  Constraints Waiting;
  BitVector Matters;
  DenseMap<unsigned, std::pair<Value *, Value *>> Extents;
};

} // namespace

MDNode *loopProperties(LLVMContext &Context, ArrayRef<Metadata *> Properties) {
  SmallVector<Metadata *> Operands{nullptr};
  append_range(Operands, Properties);
  MDNode *Loop = MDNode::getDistinct(Context, Operands);
  Loop->replaceOperandWith(0, Loop);
  return Loop;
}

static void markAsFallback(const Nest &N) {
  LLVMContext &Context = N.First->getContext();
  for (BasicBlock *Block : N.Blocks) {
    MDNode *Old = Block->back().getMetadata(LLVMContext::MD_loop);
    if (!Old && none_of(N.Symbols, [&](const Nest::Symbol &S) {
          return S.Header && is_contained(successors(Block), S.Header);
        }))
      continue;
    SmallVector<Metadata *> Properties{
        MDNode::get(Context, MDString::get(Context, FallbackMark))};
    if (Old)
      Properties.insert(Properties.begin(), Old->op_begin() + 1, Old->op_end());
    Block->back().setMetadata(LLVMContext::MD_loop,
                              loopProperties(Context, Properties));
  }
}

/// The edges from \p From to \p To, which may be both sides of a branch, now
/// lead to \p Detour. One edge from \p Return takes their place in the phis.
static void divert(BasicBlock *From, BasicBlock *To, BasicBlock *Detour,
                   BasicBlock *Return) {
  From->getTerminator()->replaceSuccessorWith(To, Detour);
  for (PHINode &Phi : To->phis()) {
    Phi.setIncomingBlock(Phi.getBasicBlockIndex(From), Return);
    Phi.removeIncomingValueIf(
        [&](unsigned Index) { return Phi.getIncomingBlock(Index) == From; });
  }
}

void replaceNest(const Nest &N, ArrayRef<LoopCode> Code,
                 const EmissionOptions &Options) {
  auto AddBlock = [&](StringRef Name, BasicBlock *Before) {
    return BasicBlock::Create(Before->getContext(), Name, Before->getParent(),
                              Before);
  };
  BasicBlock *Start = AddBlock("nest", N.First),
             *Fallback = AddBlock("nest.fallback", N.First),
             *Join = AddBlock("nest.end", N.Exit);
  markAsFallback(N);
  divert(N.Entering, N.First, Start, Fallback);
  divert(N.Exiting, N.Exit, Join, Join);

  IRBuilder<> Builder(Fallback);
  Builder.SetCurrentDebugLocation(N.First->back().getDebugLoc());
  Builder.CreateBr(N.First);
  Builder.SetInsertPoint(Join);
  Builder.CreateBr(N.Exit);
  // The new code uses only copies of what is inside, so these uses are all old.
  SmallVector<PHINode *> Merges;
  for (Instruction *Result : make_first_range(N.Results)) {
    PHINode *Merge = Merges.emplace_back(PHINode::Create(
        Result->getType(), 2, Result->getName(), Join->begin()));
    Result->replaceUsesWithIf(Merge, [&](Use &U) {
      return !is_contained(N.Blocks,
                           cast<Instruction>(U.getUser())->getParent());
    });
    for (BasicBlock *From : predecessors(Join))
      Merge->addIncoming(Result, From);
  }

  Builder.SetInsertPoint(Start);
  NestValues Values(N, Builder);
  RunTimeTests(Values, Fallback, Options.TestsAssumptions).run();
  for (auto [Merge, Result] : zip(Merges, emitLoops(Values, Code, Options)))
    Merge->addIncoming(Result, Builder.GetInsertBlock());
  Builder.CreateBr(Join);
}

} // namespace fixopt
