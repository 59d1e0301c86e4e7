// The tests before a new nest, and its place beside the original. TestPlan.h
// decides which tests there are, and their order.
//
// The original may never have looked at a value that we test, and so it may be
// poison. Parameters and addresses are therefore frozen, and no arithmetic in a
// test has a flag that could make poison anew.
#include "Versioning.h"

#include "Analysis/Nest/ExactArithmetic.h"
#include "Transform/Loop/Expansion.h"
#include "fixopt/Analysis/Nest/Lifting.h"
#include "llvm/Analysis/ValueTracking.h"

#include <cmath>

using namespace llvm;

namespace fixopt {

Value *NestValues::outside(Value *V) const {
  assert((Copies.count(V) || !isa<Instruction>(V) ||
          !is_contained(N.Blocks, cast<Instruction>(V)->getParent())) &&
         "a value of the old nest is copied before it is used");
  return Copies.lookup_or(V, V);
}

Value *NestValues::evaluate(const Polynomial &P, Type *Type) const {
  Type = Type ? Type : Builder.getInt64Ty();
  return expand(
      P, Type,
      [&](unsigned Symbol) {
        assert(Symbols[Symbol] && "a symbol is known before it is used");
        return Builder.CreateSExt(Symbols[Symbol], Type);
      },
      Builder);
}

static Value *both(IRBuilderBase &Builder, Value *A, Value *B) {
  return A == Builder.getTrue() ? B : Builder.CreateAnd(A, B);
}

Value *NestValues::holds(ArrayRef<Polynomial> Tests) const {
  Value *All = Builder.getTrue();
  for (const Polynomial &P : Tests)
    All = both(Builder, All, Builder.CreateIsNotNeg(evaluate(P)));
  return All;
}

namespace {

class RunTimeTests {
public:
  RunTimeTests(NestValues &Values, BasicBlock *Fallback)
      : Values(Values), N(Values.N), Builder(Values.Builder),
        Fallback(Fallback), Passed(Builder.getTrue()) {}

  void emit(const TestStep &Step) {
    switch (Step.What) {
    case TestStep::Compute:
      return compute(N.Invariants[Step.Index]);
    case TestStep::Parameter:
      Values.Symbols[Step.Index] =
          Builder.CreateSExt(frozen(Values.outside(N.Symbols[Step.Index].V)),
                             Builder.getInt64Ty());
      return;
    case TestStep::InRange:
      return require(isInRange(Values.Symbols[Step.Index]));
    case TestStep::AtLeastZero:
      return require(isAtLeastZero(Step.Number));
    case TestStep::Apart:
      return require(areApart(Step.Extents[0], Step.Extents[1]));
    case TestStep::Branch:
      return branch();
    }
  }

private:
  /// An address, and how many bytes follow it.
  using Span = std::pair<Value *, Value *>;

  void require(Value *Holds) { Passed = both(Builder, Passed, Holds); }

  void branch() {
    if (Passed == Builder.getTrue())
      return;
    BasicBlock *Next = BasicBlock::Create(Builder.getContext(), "nest.test",
                                          Fallback->getParent(), Fallback);
    Builder.CreateCondBr(std::exchange(Passed, Builder.getTrue()), Next,
                         Fallback);
    Builder.SetInsertPoint(Next);
  }

  Value *frozen(Value *V) {
    return isGuaranteedNotToBeUndefOrPoison(V) ? V : Builder.CreateFreeze(V);
  }

  void compute(const Nest::Invariant &Fixed) {
    if (Fixed.SameAs) {
      Value *Same = Values.outside(Fixed.SameAs);
      Values.Copies[Fixed.I] = Same;
      return;
    }
    Instruction *Copy = Fixed.I->clone();
    for (Use &Operand : Copy->operands())
      Operand = Values.outside(Operand);
    // Metadata and attributes describe the value at its old place.
    Copy->dropUBImplyingAttrsAndUnknownMetadata();
    Values.Copies[Fixed.I] = Builder.Insert(Copy, Fixed.I->getName());
  }

  Value *isInRange(Value *Parameter) {
    return Builder.CreateICmpULE(
        Builder.CreateSub(Parameter,
                          Builder.getInt64(minIntN(Nest::ParameterBits))),
        Builder.getInt64(maxUIntN(Nest::ParameterBits)));
  }

  /// In a type so wide that no parameters within their ranges overflow it.
  Value *isAtLeastZero(const Polynomial &P) {
    // One bit for the sign, and some to spare for the rounding of the estimate.
    int Bits = std::ilogb((magnitudeOf(N, P) + 1) * 1.001) + 2;
    return Builder.CreateIsNotNeg(Values.evaluate(
        P, Builder.getIntNTy(PowerOf2Ceil(std::max(Bits, 64)))));
  }

  Span spanOf(const Nest::Extent &Bytes) {
    for (const auto &[Known, Result] : Spans)
      if (Known == Bytes)
        return Result;
    auto Extreme = [&](ArrayRef<Polynomial> Offsets, Intrinsic::ID Choose) {
      Value *Best = Values.evaluate(Offsets.front());
      for (const Polynomial &Other : Offsets.drop_front())
        Best =
            Builder.CreateBinaryIntrinsic(Choose, Best, Values.evaluate(Other));
      return Best;
    };
    Value *Base = frozen(Builder.CreatePtrToInt(Values.outside(Bytes.Base),
                                                Builder.getInt64Ty()));
    Value *First = Extreme(Bytes.Firsts, Intrinsic::smin);
    Value *Last = Extreme(Bytes.Lasts, Intrinsic::smax);
    Value *Length =
        Builder.CreateAdd(Builder.CreateSub(Last, First), Builder.getInt64(1));
    // It is negative if the loops around the accesses do not run.
    Length = Builder.CreateBinaryIntrinsic(Intrinsic::smax, Length,
                                           Builder.getInt64(0));
    Span Result(Builder.CreateAdd(Base, First), Length);
    Spans.emplace_back(Bytes, Result);
    return Result;
  }

  /// Addresses are compared by their distance around the address space, since a
  /// base may lie far outside its object, on the other side of zero.
  Value *areApart(const Nest::Extent &A, const Nest::Extent &B) {
    uint64_t Mask = maxUIntN(N.First->getDataLayout().getIndexSizeInBits(0));
    auto EndsBefore = [&](Span Own, Span Other) {
      return Builder.CreateICmpUGE(
          Builder.CreateAnd(Builder.CreateSub(Other.first, Own.first), Mask),
          Own.second);
    };
    Span OfA = spanOf(A), OfB = spanOf(B);
    Value *Forwards = EndsBefore(OfA, OfB);
    return Builder.CreateAnd(Forwards, EndsBefore(OfB, OfA));
  }

  NestValues &Values;
  const Nest &N;
  IRBuilderBase &Builder;
  BasicBlock *Fallback;
  /// Whether all tests since the last branch have passed.
  Value *Passed;
  std::vector<std::pair<Nest::Extent, Span>> Spans;
};

} // namespace

void emitTests(NestValues &Values, ArrayRef<TestStep> Steps,
               BasicBlock &Fallback) {
  RunTimeTests Tests(Values, &Fallback);
  for (const TestStep &Step : Steps)
    Tests.emit(Step);
}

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

Bypass::Bypass(const Nest &N) : Builder(N.First->getContext()) {
  auto AddBlock = [&](StringRef Name, BasicBlock *Before) {
    return BasicBlock::Create(Before->getContext(), Name, Before->getParent(),
                              Before);
  };
  BasicBlock *Start = AddBlock("nest", N.First);
  Fallback = AddBlock("nest.fallback", N.First);
  Join = AddBlock("nest.end", N.Exit);
  markAsFallback(N);
  divert(N.Entering, N.First, Start, Fallback);
  divert(N.Exiting, N.Exit, Join, Join);

  Builder.SetInsertPoint(Fallback);
  Builder.SetCurrentDebugLocation(N.First->back().getDebugLoc());
  // Every call in such a function must say so too, even of llvm.smax.
  Builder.setIsFPConstrained(
      N.First->getParent()->hasFnAttribute(Attribute::StrictFP));
  Builder.CreateBr(N.First);
  Builder.SetInsertPoint(Join);
  Builder.CreateBr(N.Exit);
  // The new code uses only copies of what is inside, so these uses are all old.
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
}

void Bypass::finish(ArrayRef<Value *> Results) {
  for (auto [Merge, Result] : zip_equal(Merges, Results))
    Merge->addIncoming(Result, Builder.GetInsertBlock());
  Builder.CreateBr(Join);
}

void replaceNest(const Nest &N, ArrayRef<LoopCode> Code,
                 const EmissionOptions &Options) {
  Bypass Way(N);
  NestValues Values(N, Way.Builder);
  emitTests(Values, planTests(N, Options.TestsAssumptions), *Way.Fallback);
  Way.finish(emitLoops(Values, Code, Options, *N.First));
}

} // namespace fixopt
