// The processor, as LLVM describes it and as processors are today.
//
// LLVM knows well which instructions and registers a target has, and so what an
// operation expands to. Its times are of less use: code for plain x86-64 is
// costed as for a Pentium 4, though it will run on a recent core. So widths,
// registers and expansions come from LLVM, and times are constants that suit
// the x86 and AArch64 cores of the last ten years.
//
// *Work* is counted in simple instructions, of which such a core completes
// about three in a cycle. *Latency* is counted in cycles.
#include "TargetDescription.h"

#include "llvm/Analysis/CFG.h"
#include "llvm/Analysis/TargetTransformInfo.h"
#include "llvm/Analysis/VectorUtils.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/IR/Module.h"
#include "llvm/Support/CommandLine.h"

using namespace llvm;

namespace fixopt {

static cl::opt<unsigned>
    FirstCache("fixopt-l1-bytes", cl::init(32 << 10),
               cl::desc("The size of the first data cache"));
static cl::opt<unsigned> SecondCache("fixopt-l2-bytes", cl::init(512 << 10),
                                     cl::desc("The size of the second cache"));
static cl::opt<unsigned> LastCache("fixopt-l3-bytes", cl::init(32 << 20),
                                   cl::desc("The size of the last cache"));
static cl::opt<unsigned> VectorWidth(
    "fixopt-vector-bytes", cl::init(16),
    cl::desc("The width of vectors that nests are planned for, or 0 for none"));
static cl::opt<unsigned>
    VectorFile("fixopt-vector-registers", cl::init(16),
               cl::desc("The vector registers that nests are planned for"));
static cl::opt<unsigned>
    IntegerFile("fixopt-integer-registers", cl::init(16),
                cl::desc("The integer registers that nests are planned for"));

/// A function such as exp or fmod.
static constexpr double LibraryWork = 80;
/// A function that stands in for a missing instruction, such as floor.
static constexpr double HelperWork = 20;
/// The call and the return, and the registers that are saved around them.
static constexpr double CallOverhead = 10;
/// How often the body of a callee with loops is taken to run.
static constexpr double CalleeTrips = 32;
/// What LLVM's tables charge for an intrinsic that becomes a call.
static constexpr double ListedForCall = 10;

static constexpr double AddLatency = 3, MultiplyLatency = 3, FusedLatency = 4,
                        ConversionLatency = 5, LoadLatency = 5;

/// The option if it was given, else LLVM's figure, else the option's default.
static unsigned choose(const cl::opt<unsigned> &Option,
                       std::optional<unsigned> Reported) {
  return Option.getNumOccurrences() || !Reported ? Option : *Reported;
}

TargetDescription::TargetDescription(const Function &F,
                                     const TargetTransformInfo &Info)
    : Info(Info), Context(F.getContext()), Layout(F.getDataLayout()),
      IsX86(F.getParent()->getTargetTriple().isX86()) {
  // For a module without a target, LLVM describes a machine that nobody has.
  std::optional<unsigned> Bytes, Vectors, Integers;
  if (F.getParent()->getTargetTriple().getArch() != Triple::UnknownArch) {
    auto Registers = [&](bool IsVector, Type *Kind) {
      return Info.getNumberOfRegisters(
          Info.getRegisterClassForType(IsVector, Kind));
    };
    // This follows -mprefer-vector-width, as the vectoriser does.
    Bytes = Info.getRegisterBitWidth(TTI::RGK_FixedWidthVector) / 8;
    Vectors = Registers(true, nullptr);
    if (*Bytes < 8 || !*Vectors ||
        F.hasFnAttribute(Attribute::NoImplicitFloat)) {
      Bytes = 0;
      Vectors = Registers(false, Type::getDoubleTy(Context));
    }
    Integers = Registers(false, Type::getInt32Ty(Context));
  }
  VectorBytes = bit_floor(choose(VectorWidth, Bytes));
  VectorRegisters = std::max(1U, choose(VectorFile, Vectors));
  IntegerRegisters = std::max(1U, choose(IntegerFile, Integers));
  LineBytes = Info.getCacheLineSize() ? Info.getCacheLineSize() : 64;

  // LLVM gives every x86 processor the caches of 2008, and knows of no third
  // level on any target.
  auto Reported = [&](TTI::CacheLevel Level) {
    return IsX86 ? std::nullopt : Info.getCacheSize(Level);
  };
  CacheBytes[0] = choose(FirstCache, Reported(TTI::CacheLevel::L1D));
  CacheBytes[1] = choose(SecondCache, Reported(TTI::CacheLevel::L2D));
  CacheBytes[2] = LastCache;
  // No cache is smaller than the one before it. Defaults give way to options.
  if (!SecondCache.getNumOccurrences())
    CacheBytes[1] = std::min(CacheBytes[1], CacheBytes[2]);
  if (!FirstCache.getNumOccurrences())
    CacheBytes[0] = std::min(CacheBytes[0], CacheBytes[1]);
  uint64_t Before = LineBytes;
  for (uint64_t &Size : CacheBytes)
    Before = Size = std::max(Size, Before);
}

static Type *widened(Type *Kind, unsigned Lanes) {
  return Lanes > 1 ? FixedVectorType::get(Kind, Lanes) : Kind;
}

static std::optional<double> numberOf(InstructionCost Cost) {
  return Cost.isValid() ? std::optional<double>(Cost.getValue()) : std::nullopt;
}

/// Whether vector units compute with \p Kind.
static bool isLane(const Type *Kind) {
  return Kind->isPointerTy() ||
         ((Kind->isIntegerTy() || Kind->isFloatingPointTy()) &&
          Kind->getScalarSizeInBits() <= 64);
}

static bool isSingle(const Type *Kind) {
  return Kind->getScalarSizeInBits() <= 32;
}

/// Whether arithmetic in \p Kind is done by a library.
static bool isEmulated(const Type *Kind) {
  return Kind->isFP128Ty() || Kind->isPPC_FP128Ty();
}

static bool isTranscendental(Intrinsic::ID Which) {
  return is_contained<Intrinsic::ID>(
      {Intrinsic::exp, Intrinsic::exp2, Intrinsic::exp10, Intrinsic::log,
       Intrinsic::log2, Intrinsic::log10, Intrinsic::pow, Intrinsic::sin,
       Intrinsic::cos, Intrinsic::tan, Intrinsic::asin, Intrinsic::acos,
       Intrinsic::atan, Intrinsic::atan2, Intrinsic::sinh, Intrinsic::cosh,
       Intrinsic::tanh, Intrinsic::sincos},
      Which);
}

/// How many registers \p Lanes values of \p Kind fill.
double TargetDescription::registersFor(Type *Kind, unsigned Lanes) const {
  if (!Kind->isSized())
    return 1;
  uint64_t Bytes = Layout.getTypeStoreSize(Kind).getKnownMinValue() * Lanes;
  if (Lanes > 1 || Kind->isVectorTy())
    return divideCeil(Bytes, VectorBytes ? VectorBytes : 8);
  return Kind->isIntegerTy() ? divideCeil(Bytes, Layout.getPointerSize()) : 1;
}

/// A divider starts a new operation only every few cycles. On many cores it is
/// 16 bytes wide, however wide the vectors are.
double TargetDescription::workOfDivider(Type *Kind, unsigned Lanes,
                                        bool IsRoot) const {
  double Once = isSingle(Kind) ? (IsRoot ? 12 : 9) : (IsRoot ? 20 : 13);
  return Once *
         divideCeil(Layout.getTypeStoreSize(Kind).getKnownMinValue() * Lanes,
                    16);
}

bool TargetDescription::fusesMultiplyAdd(Type *Kind) const {
  Kind = Kind->getScalarType();
  return Info.getIntrinsicInstrCost({Intrinsic::fma, Kind, {Kind, Kind, Kind}},
                                    TTI::TCK_RecipThroughput) < ListedForCall;
}

double TargetDescription::workOfCall(const Function *Callee) const {
  if (!Callee || Callee->isDeclaration())
    return LibraryWork;
  auto [Known, IsNew] = CallWork.try_emplace(Callee);
  if (!IsNew)
    return Known->second;
  // Calls further down are not followed, since they may lead back here.
  double Body = 0;
  for (const Instruction &I : instructions(*Callee))
    Body += isa<CallBase>(I) && !isa<IntrinsicInst>(I) ? LibraryWork
                                                       : *workOf(I, 1);
  SmallVector<std::pair<const BasicBlock *, const BasicBlock *>> BackEdges;
  FindFunctionBackedges(*Callee, BackEdges);
  return Known->second =
             CallOverhead + Body * (BackEdges.empty() ? 1 : CalleeTrips);
}

std::optional<double>
TargetDescription::workOfIntrinsic(const IntrinsicInst &Call,
                                   unsigned Lanes) const {
  Intrinsic::ID Which = Call.getIntrinsicID();
  Type *Kind = Call.getType();
  auto ScalarOnly = [&](double Work) {
    return Lanes == 1 ? std::optional(Work) : std::nullopt;
  };
  if (Call.isAssumeLikeIntrinsic())
    return 0;
  if (isa<MemIntrinsic>(Call) || isTranscendental(Which) || isEmulated(Kind))
    return ScalarOnly(LibraryWork);
  if (!isTriviallyVectorizable(Which) || Kind->isStructTy())
    return ScalarOnly(2);
  double Parts = registersFor(Kind, Lanes);
  if (Which == Intrinsic::sqrt)
    return workOfDivider(Kind, Lanes, /*IsRoot=*/true);
  if (Which == Intrinsic::fmuladd)
    return Parts * (fusesMultiplyAdd(Kind) ? 1 : 2);
  if (Which == Intrinsic::fabs)
    return Parts;

  auto Listed = [&](unsigned Count, TTI::TargetCostKind Measure) {
    SmallVector<Type *, 3> Operands;
    for (auto [Position, Operand] : enumerate(Call.args()))
      Operands.push_back(
          isVectorIntrinsicWithScalarOpAtArg(Which, Position, &Info)
              ? Operand->getType()
              : widened(Operand->getType(), Count));
    FastMathFlags Flags =
        isa<FPMathOperator>(Call) ? Call.getFastMathFlags() : FastMathFlags();
    return numberOf(Info.getIntrinsicInstrCost(
        {Which, widened(Kind, Count), Operands, Flags}, Measure));
  };
  if (Call.getArgOperand(0)->getType()->isFloatingPointTy() &&
      Listed(1, TTI::TCK_RecipThroughput).value_or(ListedForCall) >=
          ListedForCall)
    return ScalarOnly(HelperWork);
  // A comparison and a conditional move, where there is nothing better.
  if (Lanes == 1 && Kind->isIntegerTy() &&
      (isa<MinMaxIntrinsic>(Call) || Which == Intrinsic::abs))
    return 2 * Parts;
  std::optional<double> Work =
      Listed(Lanes, IsX86 ? TTI::TCK_CodeSize : TTI::TCK_RecipThroughput);
  return Work ? std::max(*Work, Parts) : ScalarOnly(HelperWork);
}

std::optional<double>
TargetDescription::workOfArithmetic(const Instruction &I,
                                    unsigned Lanes) const {
  Type *Kind = I.getType();
  double Parts = registersFor(Kind, Lanes);
  auto ScalarOnly = [&](double Work) {
    return Lanes == 1 ? std::optional(Work) : std::nullopt;
  };
  if (I.getOpcode() == Instruction::FRem || isEmulated(Kind))
    return ScalarOnly(LibraryWork);
  if (I.getOpcode() == Instruction::FDiv)
    return workOfDivider(Kind, Lanes, /*IsRoot=*/false);
  if (Kind->isFPOrFPVectorTy())
    return Parts;

  TTI::OperandValueInfo Right = TTI::getOperandInfo(I.getOperand(1));
  if (I.isIntDivRem() && !Right.isConstant())
    return ScalarOnly(isSingle(Kind) ? 18 : 30 * Parts);
  if (Lanes == 1 && !Kind->isVectorTy()) {
    if (!I.isIntDivRem())
      return Parts;
    // A multiplication and shifts, and for a remainder the way back.
    bool IsRemainder = I.getOpcode() == Instruction::SRem ||
                       I.getOpcode() == Instruction::URem;
    return Parts * (IsRemainder ? 6 : 4);
  }
  // Only the x86 tables count instructions, and their times are the oldest.
  // They have no counts for divisions.
  std::optional<double> Work = numberOf(Info.getArithmeticInstrCost(
      I.getOpcode(), widened(Kind, Lanes),
      IsX86 && !I.isIntDivRem() ? TTI::TCK_CodeSize : TTI::TCK_RecipThroughput,
      {}, Right));
  return Work ? std::max(*Work, Parts) : ScalarOnly(Parts);
}

std::optional<double> TargetDescription::workOf(const Instruction &I,
                                                unsigned Lanes) const {
  assert(Lanes && "an instruction works on at least one value");
  const auto *Call = dyn_cast<CallBase>(&I);
  Type *Kind = isa<StoreInst>(I) ? getLoadStoreType(&I) : I.getType();
  if (Lanes > 1 && (!VectorBytes || !isLane(Kind) ||
                    !all_of(I.operand_values(), [](const Value *V) {
                      return isLane(V->getType());
                    })))
    return std::nullopt;
  if (const auto *Builtin = dyn_cast<IntrinsicInst>(&I))
    return workOfIntrinsic(*Builtin, Lanes);
  if (Call)
    return Lanes == 1 ? std::optional(workOfCall(Call->getCalledFunction()))
                      : std::nullopt;
  if (I.isBinaryOp() || I.isUnaryOp())
    return workOfArithmetic(I, Lanes);
  // An address is computed as part of its access.
  if (isa<PHINode, FreezeInst, GetElementPtrInst, ExtractValueInst>(I))
    return 0;
  // Without a gather, each lane's index is extracted and its value inserted.
  if (isa<LoadInst>(I) && Lanes > 1)
    return Lanes *
           (Info.isLegalMaskedGather(widened(Kind, Lanes), Align(1)) ? 1.5 : 3);

  double Parts = registersFor(Kind, Lanes);
  if (const auto *Cast = dyn_cast<CastInst>(&I)) {
    if (Cast->isNoopCast(Layout))
      return 0;
    InstructionCost Listed = Info.getCastInstrCost(
        I.getOpcode(), widened(Kind, Lanes), widened(Cast->getSrcTy(), Lanes),
        TTI::CastContextHint::None, TTI::TCK_RecipThroughput);
    if (Lanes > 1)
      return numberOf(Listed);
    // An extension is part of the load before it.
    if (Cast->isIntegerCast())
      return Listed == 0 || isa<TruncInst>(I) || isa<LoadInst>(I.getOperand(0))
                 ? 0
                 : 1;
    return isEmulated(Kind) || isEmulated(Cast->getSrcTy()) ? HelperWork : 2;
  }
  if (isa<CmpInst>(I))
    return registersFor(I.getOperand(0)->getType(), Lanes);
  // Without a blend, it takes and, and-not and or.
  if (isa<SelectInst>(I) && (Lanes > 1 || Kind->isFloatingPointTy()) && IsX86 &&
      !Kind->isIntegerTy(1)) {
    Type *Words = FixedVectorType::get(Type::getInt32Ty(Context), 4);
    InstructionCost Listed = Info.getCmpSelInstrCost(
        Instruction::Select, Words, CmpInst::makeCmpResultType(Words),
        CmpInst::BAD_ICMP_PREDICATE, TTI::TCK_CodeSize);
    return Parts * std::clamp(numberOf(Listed).value_or(3), 1.0, 3.0);
  }
  return Parts;
}

double TargetDescription::latencyOf(const Instruction &I,
                                    unsigned Operand) const {
  Type *Kind = I.getType();
  double Work = *workOf(I, 1);
  // A long computation has about two instructions in flight at a time.
  if (Work == 0 || isEmulated(Kind))
    return Work / 2;
  if (const auto *Call = dyn_cast<CallBase>(&I)) {
    switch (Call->getIntrinsicID()) {
    case Intrinsic::fmuladd:
      if (fusesMultiplyAdd(Kind))
        return FusedLatency;
      return Operand < 2 ? MultiplyLatency + AddLatency : AddLatency;
    case Intrinsic::sqrt:
      return isSingle(Kind) ? 13 : 19;
    case Intrinsic::fabs:
      return 1;
    default:
      return std::max(Work / 2, Kind->isFPOrFPVectorTy() ? FusedLatency
                                                         : std::min(Work, 3.0));
    }
  }
  switch (I.getOpcode()) {
  case Instruction::FAdd:
  case Instruction::FSub:
  case Instruction::FCmp:
    return AddLatency;
  case Instruction::FMul:
  case Instruction::Mul:
    return MultiplyLatency;
  case Instruction::FDiv:
    return isSingle(Kind) ? 11 : 14;
  case Instruction::FRem:
    return Work / 2;
  case Instruction::SDiv:
  case Instruction::UDiv:
  case Instruction::SRem:
  case Instruction::URem:
    if (isa<Constant>(I.getOperand(1)))
      return Work * 1.5;
    return isSingle(Kind) ? 12 : 18;
  case Instruction::Load:
    return LoadLatency;
  case Instruction::Select:
    return Kind->isFPOrFPVectorTy() ? 2 : 1;
  default:
    return isa<CastInst>(I) && !cast<CastInst>(I).isIntegerCast()
               ? ConversionLatency
               : 1;
  }
}

bool TargetDescription::hasGather() const {
  return VectorBytes && Info.isLegalMaskedGather(
                            widened(Type::getFloatTy(Context), 8), Align(4));
}

bool TargetDescription::hasMaskedStore(Type *Element) const {
  if (!VectorBytes || !isLane(Element))
    return false;
  uint64_t Size = Layout.getTypeStoreSize(Element);
  return Info.isLegalMaskedStore(
      widened(Element, std::max<uint64_t>(2, VectorBytes / Size)),
      Layout.getABITypeAlign(Element), /*AddressSpace=*/0);
}

void TargetDescription::print(raw_ostream &Out) const {
  auto YesOrNo = [](bool Holds) { return Holds ? "yes" : "no"; };
  Type *Double = Type::getDoubleTy(Context);
  Out << "vector bytes: " << VectorBytes
      << "\nvector registers: " << VectorRegisters
      << "\ninteger registers: " << IntegerRegisters
      << "\nline bytes: " << LineBytes << "\ncache bytes: " << CacheBytes[0]
      << ", " << CacheBytes[1] << ", " << CacheBytes[2]
      << "\nfused multiply-add: " << YesOrNo(fusesMultiplyAdd(Double))
      << "\nmasked stores: " << YesOrNo(hasMaskedStore(Double)) << '\n';
}

} // namespace fixopt
