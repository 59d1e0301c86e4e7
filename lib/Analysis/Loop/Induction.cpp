#include "fixopt/Analysis/Loop/Induction.h"

#include "fixopt/Analysis/Value/Interval.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/IR/GetElementPtrTypeIterator.h"
#include "llvm/IR/Operator.h"

using namespace llvm;

namespace fixopt {

static constexpr unsigned MaxDepth = 200, MaxTerms = 256;

unsigned arithmeticWidth(Type *Type, const DataLayout &Layout) {
  unsigned Width =
      Type->isIntegerTy() ? Type->getIntegerBitWidth()
      : Type->isPointerTy() && !Layout.isNonIntegralPointerType(Type)
          ? Layout.getIndexTypeSizeInBits(Type)
          : 0;
  return Width <= 64 ? Width : 0;
}

static Evolution trimmed(Evolution Table) {
  while (Table.size() > 1 && Table.back().isZero())
    Table.pop_back();
  return Table;
}

static Evolution addScaled(Evolution Sum, const Evolution &Other,
                           int64_t Factor) {
  Sum.resize(std::max(Sum.size(), Other.size()));
  for (auto [Own, Theirs] : zip(Sum, Other))
    Own = Own + Theirs * Factor;
  return trimmed(std::move(Sum));
}

/// Multiplies the values of the first trips, and takes differences again.
static Evolution multiply(Evolution A, Evolution B) {
  Evolution Product;
  for (size_t Count = A.size() + B.size() - 1; Count--;) {
    Product.push_back(A[0] * B[0]);
    for (Evolution *Table : {&A, &B})
      for (size_t Index = 1; Index < Table->size(); ++Index)
        (*Table)[Index - 1] = (*Table)[Index - 1] + (*Table)[Index];
  }
  for (size_t Done = 1; Done < Product.size(); ++Done)
    for (size_t Index = Product.size(); Index-- > Done;)
      Product[Index] = Product[Index] - Product[Index - 1];
  return trimmed(std::move(Product));
}

static size_t termCount(const Evolution &Table) {
  size_t Count = 0;
  for (const Polynomial &Entry : Table)
    for (const Polynomial::Term &T : Entry.terms())
      Count += 1 + T.first.size();
  return Count;
}

Value *Induction::resolve(Value *V) {
  for (unsigned Steps = MaxDepth; Slots && isa<LoadInst>(V) && Steps--;) {
    unsigned Definition = Slots->definitionOf(*cast<LoadInst>(V));
    if (Definition == NoNode)
      break;
    if (!Slots->definitions()[Definition].Store)
      return LoadOfDefinition.try_emplace(Definition, V).first->second;
    V = valueOfDefinition(Definition);
  }
  return V;
}

/// A merge that nothing loads goes by its slot.
Value *Induction::valueOfDefinition(unsigned Definition) {
  const SlotValues::Definition &D = Slots->definitions()[Definition];
  if (!D.isMerge())
    return Slots->valueOf(D);
  return D.Reader ? D.Reader : Slots->slots()[D.Slot];
}

bool Induction::isInvariant(Value *V) const {
  unsigned Definition = Slots && isa<LoadInst>(V)
                            ? Slots->definitionOf(*cast<LoadInst>(V))
                            : NoNode;
  if (Definition == NoNode)
    return Loop.isInvariant(V);
  const SlotValues::Definition &D = Slots->definitions()[Definition];
  return !D.isMerge() || !Loop.contains(Loop.flow().block(D.MergeBlock));
}

std::optional<Induction::Inputs> Induction::inputsOf(Value *Counter) {
  BasicBlock *Entering = Loop.entering(), *Latch = Loop.latch();
  if (!Entering || !Latch)
    return std::nullopt;
  if (auto *Phi = dyn_cast<PHINode>(Counter);
      Phi && Phi->getParent() == Loop.header())
    return Inputs{Phi->getIncomingValueForBlock(Entering),
                  Phi->getIncomingValueForBlock(Latch)};
  unsigned Definition = Slots && isa<LoadInst>(Counter)
                            ? Slots->definitionOf(*cast<LoadInst>(Counter))
                            : NoNode;
  if (Definition == NoNode ||
      Slots->definitions()[Definition].MergeBlock != Loop.index())
    return std::nullopt;
  ArrayRef<unsigned> Sources = Slots->definitions()[Definition].Inputs;
  Value *Next = valueOfDefinition(Sources[1]);
  return isa<AllocaInst>(Next)
             ? std::nullopt
             : std::optional(Inputs{valueOfDefinition(Sources[0]), Next});
}

Polynomial Induction::symbolFor(Value *V, Extension How) {
  auto [It, IsNew] = SymbolNumbers.try_emplace(Key(V, How), Symbols.size());
  if (IsNew)
    Symbols.push_back({V, How});
  return Polynomial::symbol(It->second);
}

std::optional<Evolution> Induction::evolutionOf(Value *V, Extension How) {
  V = resolve(V);
  if (auto It = Known.find(Key(V, How)); It != Known.end())
    return It->second;
  if (Depth == MaxDepth)
    return std::nullopt;
  ++Depth;
  std::optional<Evolution> Result = compute(V, How);
  --Depth;
  if (Result && termCount(*Result) > MaxTerms)
    Result.reset();
  if (!Open.empty())
    Provisional.emplace_back(V, How);
  return Known[Key(V, How)] = Result;
}

std::optional<Evolution> Induction::compute(Value *V, Extension How) {
  if (!arithmeticWidth(V->getType(), Loop.header()->getDataLayout()) ||
      isa<UndefValue>(V))
    return std::nullopt;
  if (auto *Number = dyn_cast<ConstantInt>(V))
    return Evolution{How == Extension::Unsigned
                         ? int64_t(Number->getZExtValue())
                         : Number->getSExtValue()};
  if (isInvariant(V))
    return Evolution{symbolFor(V, How)};
  if (std::optional<Inputs> From = inputsOf(V))
    return ofCounter(V, *From, How);
  return ofOperation(*cast<Instruction>(V), How);
}

/// The counter stands as a symbol while its next value is worked out. That must
/// be the symbol plus a step in which no unsolved counter is left.
std::optional<Evolution> Induction::ofCounter(Value *Counter, Inputs From,
                                              Extension How) {
  Polynomial Self = symbolFor(Counter, How);
  size_t Mark = Provisional.size();
  Open.emplace_back(Counter, How);
  Known[Open.back()] = Evolution{Self};
  std::optional<Evolution> Next = evolutionOf(From.Next, How);
  std::optional<Evolution> Step =
      Next ? std::optional(addScaled(*Next, {Self}, -1)) : std::nullopt;
  auto IsUnsolved = [&](Key Pending) {
    return any_of(*Step, [&](const Polynomial &Entry) {
      return Entry.degreeIn(SymbolNumbers.at(Pending));
    });
  };
  if (Step && any_of(Open, IsUnsolved))
    Step.reset();
  Open.pop_back();
  while (Provisional.size() > Mark)
    Known.erase(Provisional.pop_back_val());

  std::optional<Evolution> Start =
      isa<AllocaInst>(From.Start) && !Counter->getType()->isPointerTy()
          ? Evolution{symbolFor(From.Start, How)}
          : evolutionOf(From.Start, How);
  if (!Step || !Start)
    return std::nullopt;
  Start->append(*Step);
  return trimmed(std::move(*Start));
}

std::optional<Evolution> Induction::ofAddress(GEPOperator &Step) {
  const DataLayout &Layout = Loop.header()->getDataLayout();
  unsigned Width = arithmeticWidth(Step.getType(), Layout);
  SmallMapVector<Value *, APInt, 4> Indices;
  APInt Offset(Width, 0);
  std::optional<Evolution> Sum = evolutionOf(Step.getPointerOperand());
  if (!Sum || !Step.collectOffset(Layout, Width, Indices, Offset))
    return std::nullopt;
  Sum = addScaled(*Sum, {1}, Offset.getSExtValue());
  for (auto &[Index, Scale] : Indices) {
    bool IsNarrow = Index->getType()->getScalarSizeInBits() < Width;
    std::optional<Evolution> Part =
        evolutionOf(Index, IsNarrow ? Extension::Signed : Extension::None);
    if (!Part)
      return std::nullopt;
    Sum = addScaled(*Sum, *Part, Scale.getSExtValue());
  }
  return Sum;
}

std::optional<Evolution> Induction::ofOperation(Instruction &I, Extension How) {
  if (auto *Step = dyn_cast<GEPOperator>(&I))
    return How == Extension::None ? ofAddress(*Step) : std::nullopt;
  if (isa<ZExtInst>(I)) {
    std::optional<Evolution> Result =
        I.hasNonNeg() ? evolutionOf(I.getOperand(0), Extension::Signed)
                      : std::nullopt;
    return Result ? Result : evolutionOf(I.getOperand(0), Extension::Unsigned);
  }
  if (isa<SExtInst>(I))
    return How == Extension::Unsigned
               ? std::nullopt
               : evolutionOf(I.getOperand(0), Extension::Signed);

  // An extension passes through an operation only if that does not wrap.
  auto *Union = dyn_cast<PossiblyDisjointInst>(&I);
  bool IsSum =
      I.getOpcode() == Instruction::Add || (Union && Union->isDisjoint());
  if (!IsSum && !isa<OverflowingBinaryOperator, TruncInst>(I))
    return std::nullopt;
  if (!Union && How != Extension::None &&
      !(How == Extension::Signed ? I.hasNoSignedWrap() : I.hasNoUnsignedWrap()))
    return std::nullopt;
  std::optional<Evolution> Left = evolutionOf(I.getOperand(0), How);
  if (!Left || isa<TruncInst>(I))
    return Left;
  if (I.getOpcode() == Instruction::Shl) {
    auto *Amount = dyn_cast<ConstantInt>(I.getOperand(1));
    return Amount && Amount->getValue().ult(63)
               ? std::optional(addScaled({0}, *Left,
                                         int64_t(1) << Amount->getZExtValue()))
               : std::nullopt;
  }
  std::optional<Evolution> Right = evolutionOf(I.getOperand(1), How);
  if (!Right)
    return std::nullopt;
  return I.getOpcode() == Instruction::Mul
             ? multiply(*Left, *Right)
             : addScaled(*Left, *Right, IsSum ? 1 : -1);
}

static std::optional<uint64_t> constantCount(const ExitCount &Exit,
                                             unsigned Width) {
  assert(Exit.Step != 0 && Exit.Predicate != CmpInst::ICMP_EQ &&
         "the counter moves towards its limit");
  bool IsSigned = CmpInst::isSigned(Exit.Predicate);
  if (Exit.Predicate == CmpInst::ICMP_NE) {
    std::optional<int64_t> Gap =
        ((Exit.End - Exit.Start) * (Exit.Step < 0 ? -1 : 1)).asConstant();
    uint64_t Distance = Gap.value_or(0) & maskTrailingOnes<uint64_t>(Width),
             Stride = AbsoluteValue(Exit.Step);
    return Gap && Distance % Stride == 0 ? std::optional(Distance / Stride)
                                         : std::nullopt;
  }
  if (!Exit.Start.asConstant() || !Exit.End.asConstant())
    return std::nullopt;
  auto Exact = [&](const Polynomial &P) {
    return IsSigned
               ? Wide(SignExtend64(P.constantTerm(), Width))
               : Wide(P.constantTerm() & maskTrailingOnes<uint64_t>(Width));
  };
  Wide Stride = AbsoluteValue(Exit.Step);
  Wide Distance =
      (Exact(Exit.End) - Exact(Exit.Start)) * (Exit.Step < 0 ? -1 : 1) +
      CmpInst::isNonStrictPredicate(Exit.Predicate);
  Wide Count = Distance <= 0 ? 0 : (Distance + Stride - 1) / Stride,
       Last = Exact(Exit.Start) + Count * Exit.Step;
  Interval::Range Limits = Interval::limits(Width, IsSigned);
  return Limits.Low <= Last && Last <= Limits.High
             ? std::optional<uint64_t>(Count)
             : std::nullopt;
}

std::optional<ExitCount> Induction::exitCount(BasicBlock *Exiting) {
  const ControlFlow &Flow = Loop.flow();
  auto *Branch = dyn_cast<BranchInst>(Exiting->getTerminator());
  auto *Test = Branch && Branch->isConditional()
                   ? dyn_cast<ICmpInst>(Branch->getCondition())
                   : nullptr;
  if (!Test || Flow.loops().loopOf(Flow.index(Exiting)) != Loop.index() ||
      !Loop.isExiting(Flow.index(Exiting)) ||
      !Loop.alwaysPasses(Flow.index(Exiting)))
    return std::nullopt;
  ExitCount Exit{Test, Test->getOperand(0), Test->getOperand(1),
                 Loop.contains(Branch->getSuccessor(0))
                     ? Test->getPredicate()
                     : Test->getInversePredicate()};
  std::optional<Evolution> Moving = evolutionOf(Exit.Counter),
                           Fixed = evolutionOf(Exit.Limit);
  if (!Moving || !Fixed)
    return std::nullopt;
  if (Moving->size() == 1) {
    std::swap(Moving, Fixed);
    std::swap(Exit.Counter, Exit.Limit);
    Exit.Predicate = CmpInst::getSwappedPredicate(Exit.Predicate);
  }
  if (Moving->size() != 2 || Fixed->size() != 1 ||
      Exit.Predicate == CmpInst::ICMP_EQ)
    return std::nullopt;
  unsigned Width =
      arithmeticWidth(Exit.Counter->getType(), Exiting->getDataLayout());
  Exit.Start = Moving->front().truncated(Width);
  Exit.End = Fixed->front().truncated(Width);
  Exit.Step = Moving->back().truncated(Width).asConstant().value_or(0);
  bool Rises = ICmpInst::isLT(Exit.Predicate) || ICmpInst::isLE(Exit.Predicate);
  if (Exit.Step == 0 ||
      (Exit.Predicate != CmpInst::ICMP_NE && Rises != (Exit.Step > 0)))
    return std::nullopt;
  if ((Exit.Constant = constantCount(Exit, Width)))
    return Exit;

  // A step of one cannot jump over a limit; any other must promise not to wrap.
  if (AbsoluteValue(Exit.Step) == 1 &&
      !CmpInst::isNonStrictPredicate(Exit.Predicate))
    return Exit;
  if (Exit.Counter->getType()->isPointerTy())
    return std::nullopt;
  bool NeverWraps = (!CmpInst::isUnsigned(Exit.Predicate) &&
                     evolutionOf(Exit.Counter, Extension::Signed)) ||
                    (!CmpInst::isSigned(Exit.Predicate) && Exit.Step > 0 &&
                     evolutionOf(Exit.Counter, Extension::Unsigned));
  // Without a limit that it must hit, another exit may be what ends the loop.
  bool MustHit =
      Exit.Predicate != CmpInst::ICMP_NE ||
      (Loop.exitingBlocks().size() == 1 && Loop.hasOnlyVisibleExits());
  return NeverWraps && MustHit ? std::optional(Exit) : std::nullopt;
}

} // namespace fixopt
