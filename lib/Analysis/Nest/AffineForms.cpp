#include "AffineForms.h"

#include "ExactArithmetic.h"
#include "fixopt/Analysis/DataFlow/ExpressionTable.h"
#include "fixopt/Analysis/Nest/Polyhedra.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/Module.h"
#include "llvm/IR/Operator.h"

using namespace llvm;

namespace fixopt {

static constexpr unsigned MaxDepth = 24;

void Grounds::add(const Grounds &More) {
  Premises::add(More);
  for (Value *V : More.Hoists)
    if (!is_contained(Hoists, V))
      Hoists.push_back(V);
}

bool Grounds::addIfAny(const std::optional<Premises> &More) {
  if (More)
    Premises::add(*More);
  return More.has_value();
}

/// Adds \p Scale times \p Part to \p Sum. False if that is no longer modest.
static bool accumulate(AffineForm &Sum, const AffineForm &Part, int64_t Scale) {
  if (!isModest(Scale))
    return false;
  Sum.Number = Sum.Number + Part.Number * Scale;
  Sum.IsExact &= Part.IsExact;
  Sum.Given.add(Part.Given);
  return isModest(Sum.Number);
}

std::optional<AffineForm> AffineForms::of(Value *V) {
  if (Value *Fixed = fixedValue(V))
    V = Fixed;
  if (auto It = Defined.find(V); It != Defined.end())
    return It->second;
  if (auto It = Known.find(V); It != Known.end())
    return It->second;
  ++Depth;
  std::optional<AffineForm> Form = compute(V);
  --Depth;
  assert((!Form || (isModest(Form->Number) &&
                    V->getType()->isPointerTy() == (Form->Base != nullptr))) &&
         "a form is modest, and has a base if it is an address");
  return Known[V] = Form;
}

std::optional<AffineForm> AffineForms::compute(Value *V) {
  if (!arithmeticWidth(V->getType(), Layout) || isa<UndefValue>(V))
    return std::nullopt;
  if (auto *Number = dyn_cast<ConstantInt>(V))
    return isModest(Number->getSExtValue())
               ? std::optional(
                     AffineForm{Number->getSExtValue(), nullptr, true})
               : std::nullopt;

  std::optional<AffineForm> Form;
  if (Value *Equal = standIn(V))
    return Depth < MaxDepth ? of(Equal) : std::nullopt;
  if (auto *Step = dyn_cast<GEPOperator>(V); Step && Depth < MaxDepth) {
    Form = of(Step->getPointerOperand());
    std::optional<AffineForm> Offset = Form ? offsetOf(*Step) : std::nullopt;
    if (Offset && accumulate(*Form, *Offset, 1))
      Form->IsInBounds &= Offset->IsInBounds;
    else
      Form.reset();
  } else if (isa<Instruction>(V) && Depth < MaxDepth) {
    Form = ofOperation(*cast<Instruction>(V));
  }
  if (Form && !isModest(Form->Number))
    Form.reset();
  // A fixed value that may have wrapped is better taken as it comes. But "n +
  // 1" has to stay related to n, and arithmetic on addresses or in 64 bits
  // hardly ever wraps.
  bool IsOffset = isa<AddOperator>(V) &&
                  isa<ConstantInt>(cast<AddOperator>(V)->getOperand(1));
  if (Form && (Form->IsExact || IsOffset || Form->Base ||
               V->getType()->isIntegerTy(64) || N.hasCounter(Form->Number)))
    return Form;
  Value *Instance = instanceOf(V);
  return Instance && canBeInvariant(Instance) ? asParameter(Instance) : Form;
}

AffineForm AffineForms::asParameter(Value *V) {
  AffineForm Form{0, nullptr, true};
  if (isInside(V))
    Form.Given.Hoists.push_back(V);
  V = firstAlike(V);
  if (V->getType()->isPointerTy()) {
    Form.Base = V;
    Form.IsInBounds = true;
    return Form;
  }
  // A symbol is only a name. The nest computes and tests those that it uses.
  auto [It, IsNew] = Parameters.try_emplace(V, N.Symbols.size());
  if (IsNew)
    N.Symbols.push_back({V});
  Form.Number = Polynomial::symbol(It->second);
  return Form;
}

std::optional<AffineForm> AffineForms::offsetOf(GEPOperator &Step) {
  unsigned Width = arithmeticWidth(Step.getType(), Layout);
  SmallMapVector<Value *, APInt, 4> Indices;
  APInt Offset(Width, 0);
  if (!Width || !Step.collectOffset(Layout, Width, Indices, Offset) ||
      !isModest(Offset.getSExtValue()))
    return std::nullopt;
  AffineForm Sum{Offset.getSExtValue(), nullptr, Step.isInBounds(),
                 Step.isInBounds()};
  for (auto &[Index, Scale] : Indices) {
    // A narrow index is sign-extended. Any other counts modulo 2^Width.
    std::optional<AffineForm> Part =
        Index->getType()->getScalarSizeInBits() < Width
            ? exactly(Index, /*IsSigned=*/true)
            : of(Index);
    if (!Part || !accumulate(Sum, *Part, Scale.getSExtValue()))
      return std::nullopt;
  }
  return Sum;
}

std::optional<AffineForm> AffineForms::ofOperation(Instruction &I) {
  if (isa<SExtInst, ZExtInst>(I))
    return exactly(I.getOperand(0), isa<SExtInst>(I) || I.hasNonNeg());
  if (auto *Phi = dyn_cast<PHINode>(&I))
    return Phi->getNumIncomingValues() == 1 ? of(Phi->getIncomingValue(0))
                                            : std::nullopt;
  auto *Union = dyn_cast<PossiblyDisjointInst>(&I);
  auto *Second =
      isa<BinaryOperator>(I) ? dyn_cast<ConstantInt>(I.getOperand(1)) : nullptr;
  bool IsComplement =
      I.getOpcode() == Instruction::Xor && Second && Second->isMinusOne();
  if (!IsComplement && !(Union && Union->isDisjoint()) &&
      !isa<OverflowingBinaryOperator, TruncInst>(I))
    return std::nullopt;
  std::optional<AffineForm> Left = of(I.getOperand(0)),
                            Right =
                                isa<TruncInst>(I) ? Left : of(I.getOperand(1));
  if (!Left || !Right ||
      (I.getOpcode() == Instruction::Shl &&
       (!Second || Second->getValue().uge(28))))
    return std::nullopt;

  AffineForm Result{Left->Number + Right->Number};
  if (isa<TruncInst>(I))
    Result.Number = Left->Number;
  else if (IsComplement)
    Result.Number = Polynomial(-1) - Left->Number;
  else if (I.getOpcode() == Instruction::Sub)
    Result.Number = Left->Number - Right->Number;
  else if (I.getOpcode() == Instruction::Mul)
    Result.Number = Left->Number * Right->Number;
  else if (I.getOpcode() == Instruction::Shl)
    Result.Number = Left->Number * (int64_t(1) << Second->getZExtValue());
  Result.IsExact = Left->IsExact && Right->IsExact &&
                   (IsComplement || Union || I.hasNoSignedWrap());
  Result.Given = std::move(Left->Given);
  Result.Given.add(Right->Given);
  return Result;
}

std::optional<AffineForm>
AffineForms::exactly(AffineForm Form, Type *Type, bool IsSigned,
                     const Nest::Context &Where) const {
  // Far less than a wide type could hold, so that our own constants stay small.
  unsigned Width = std::min(arithmeticWidth(Type, Layout), 48U);
  auto Holds = [&](const Polynomial &P) {
    return Form.Given.addIfAny(N.premisesFor(P, Where, Nest::Purpose::NoWrap));
  };
  int64_t Most = IsSigned ? maxIntN(Width) : int64_t(maxUIntN(Width));
  if (!Form.IsExact && !Holds(Polynomial(Most) - Form.Number))
    return std::nullopt;
  if (IsSigned ? !Form.IsExact && !Holds(Form.Number - minIntN(Width))
               : !Holds(Form.Number))
    return std::nullopt;
  Form.IsExact = true;
  return Form;
}

std::optional<AffineForm> AffineForms::exactly(Value *V, bool IsSigned) {
  std::optional<AffineForm> Form = of(V);
  return Form ? exactly(std::move(*Form), V->getType(), IsSigned, Here)
              : std::nullopt;
}

std::optional<AffineForm> AffineForms::stepOf(PHINode &Phi,
                                              const NaturalLoop &Loop) {
  AffineForm Step{0, nullptr, true, true};
  Value *V = Phi.getIncomingValueForBlock(Loop.latch());
  for (unsigned Count = 0; V != &Phi; ++Count) {
    auto *I = dyn_cast<Instruction>(V);
    if (!I || Count == MaxDepth || Loop.isInvariant(I) ||
        I->getNumOperands() < 2)
      return std::nullopt;
    unsigned Side =
        I->getOpcode() == Instruction::Add &&
        (I->getOperand(1) == &Phi || Loop.isInvariant(I->getOperand(0)));
    // Casts of an invariant may still be inside the loop.
    auto IsFixed = [&](Value *Amount) {
      return Loop.isInvariant(isa<CastInst>(Amount)
                                  ? cast<CastInst>(Amount)->getOperand(0)
                                  : Amount);
    };
    std::optional<AffineForm> Part;
    if (isa<GetElementPtrInst>(I) && all_of(drop_begin(I->operands()), IsFixed))
      Part = offsetOf(*cast<GEPOperator>(I));
    else if ((I->getOpcode() == Instruction::Add ||
              I->getOpcode() == Instruction::Sub) &&
             IsFixed(I->getOperand(1 - Side)))
      Part = of(I->getOperand(1 - Side));
    if (!Part || N.hasCounter(Part->Number) ||
        !accumulate(Step, *Part, I->getOpcode() == Instruction::Sub ? -1 : 1))
      return std::nullopt;
    Step.IsExact &= isa<GetElementPtrInst>(I) || I->hasNoSignedWrap();
    Step.IsInBounds &= Part->IsInBounds;
    V = I->getOperand(Side);
  }
  return Step;
}

void AffineForms::adopt(const Grounds &Given) {
  for (Value *V : Given.Hoists)
    hoist(V);
  N.assume(Given);
}

bool AffineForms::mayTrap(const Instruction &I) const {
  // What metadata says of a pointer that the nest loads is true of the value at
  // that place. Before the nest, the same memory may still hold another.
  const Value *Address = getLoadStorePointerOperand(&I);
  return !isSafeToSpeculativelyExecute(&I) ||
         (Address && isInside(Address->stripInBoundsConstantOffsets()));
}

/// The condition on the parameters under which the nest is sure to get to \p I.
const std::optional<Constraints> &AffineForms::needsOf(const Instruction &I) {
  auto [It, IsNew] = Needs.try_emplace(&I);
  if (const Nest::Context &Where = placeOf(I).Where;
      IsNew && Where.Conditions.empty())
    It->second = eliminateExactly(Where.Domain, Where.Counters);
  return It->second;
}

/// Whether \p I gives the same for the same operands and the same memory.
static bool isRepeatable(const Instruction &I) {
  const auto *Load = dyn_cast<LoadInst>(&I);
  return Load ? Load->isSimple()
              : isPureExpression(I) && !I.mayHaveSideEffects();
}

bool AffineForms::canBeInvariant(Value *V, unsigned Levels) {
  if (isInvariant(V))
    return true;
  auto &I = *cast<Instruction>(V);
  if (Levels == 0 || !isRepeatable(I))
    return false;
  return all_of(I.operands(),
                [&](Value *Operand) {
                  return canBeInvariant(Operand, Levels - 1);
                }) &&
         (!mayTrap(I) || (Places.count(&I) && needsOf(I)));
}

/// Each loop of a nest may load the same pointer or size for itself. Of values
/// that can be invariant and are computed alike, the first stands for all.
Value *AffineForms::firstAlike(Value *V) {
  if (!isInside(V))
    return V;
  if (Value *Found = Alike.lookup(V))
    return Found;
  auto &I = *cast<Instruction>(V);
  auto Operands = to_vector(map_range(
      I.operand_values(), [&](Value *Operand) { return firstAlike(Operand); }));
  for (Instruction *Earlier : Distinct)
    if (I.isSameOperationAs(Earlier) &&
        I.hasSameSubclassOptionalData(Earlier) &&
        equal(Operands, map_range(Earlier->operand_values(), [&](Value *Own) {
                return Alike.lookup_or(Own, Own);
              })))
      return Alike[V] = Earlier;
  Distinct.push_back(&I);
  return Alike[V] = V;
}

void AffineForms::hoist(Value *V) {
  if (isInvariant(V))
    return;
  auto &I = *cast<Instruction>(V);
  for (Value *Operand : I.operand_values())
    hoist(Operand);
  Nest::Invariant New{&I};
  if (Value *First = firstAlike(V); First != V) {
    hoist(First);
    New.SameAs = cast<Instruction>(First);
  }
  if (mayTrap(I)) {
    const std::optional<Constraints> &Reached = needsOf(I);
    assert(Reached && "only what can be invariant is hoisted");
    New.Needs = *Reached;
    New.MayTrap = true;
    New.AssumedBefore = placeOf(I).Assumptions;
  }
  Hoisted.insert(V);
  N.Invariants.push_back(std::move(New));
}

// An instruction that is the same in all phases keeps the place of the first.
void AffineForms::notePlace(Instruction &I, unsigned Accesses) {
  if (auto *Instance = dyn_cast_or_null<Instruction>(instanceOf(&I));
      Instance && originalOf(Instance) == &I)
    Places.try_emplace(Instance,
                       Place{Here, unsigned(N.Assumptions.size()), Accesses});
}

Value *AffineForms::fixedValue(Value *V) const {
  if (Value *Equal = standIn(V))
    V = Equal;
  return isInside(V) ? nullptr : V;
}

Value *AffineForms::invariantValue(Value *V) const {
  if (Value *Fixed = fixedValue(V))
    return Fixed;
  Value *Instance = Current ? Current->Instances.lookup_or(V, V) : V;
  return isInvariant(Instance) ? Instance : nullptr;
}

Value *AffineForms::instanceOf(Value *V, unsigned Levels) {
  if (!Current || isInvariant(V))
    return V;
  if (Value *Found = Current->Instances.lookup(V))
    return Found;
  if (Value *Fixed = fixedValue(V))
    return Fixed;
  if (Levels == 0)
    return nullptr;
  if (Value *Equal = standIn(V))
    return instanceOf(Equal, Levels - 1);
  auto &I = *cast<Instruction>(V);
  if (!isRepeatable(I))
    return nullptr;
  SmallVector<Value *, 4> Operands;
  for (Value *Operand : I.operand_values())
    if (!Operands.emplace_back(instanceOf(Operand, Levels - 1)))
      return nullptr;
  if (equal(Operands, I.operand_values()))
    return Current->Instances[V] = V;
  Instruction *Copy = I.clone();
  for (auto [Operand, Instance] : zip(Copy->operands(), Operands))
    Operand = Instance;
  keep(Copy);
  Copy->setName(I.hasName() ? I.getName() : "rotating");
  Originals[Copy] = V;
  return Current->Instances[V] = Copy;
}

// The program must not change, so they get a module of their own.
void AffineForms::keep(Instruction *New) {
  if (!Scratch) {
    LLVMContext &Context = New->getContext();
    N.Scratch = std::make_shared<Module>("nest", Context);
    N.Scratch->setDataLayout(Layout);
    Scratch = BasicBlock::Create(
        Context, "",
        Function::Create(FunctionType::get(Type::getVoidTy(Context), false),
                         GlobalValue::PrivateLinkage, "", *N.Scratch));
    new UnreachableInst(Context, Scratch);
    Inside.insert(Scratch);
  }
  New->insertBefore(Scratch->back().getIterator());
}

} // namespace fixopt
