#include "Behaviour.h"

#include "Analysis/Pointer/Allocators.h"
#include "Definitions.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/IR/Operator.h"

using namespace llvm;

namespace fixopt {

static Operation classifyIntrinsic(const IntrinsicInst &Call) {
  switch (Call.getIntrinsicID()) {
  case Intrinsic::lifetime_start:
  case Intrinsic::lifetime_end:
    return Operation::Lifetime;
  case Intrinsic::assume:
  case Intrinsic::invariant_start:
  case Intrinsic::invariant_end:
  case Intrinsic::is_constant:
  case Intrinsic::objectsize:
  case Intrinsic::prefetch:
  case Intrinsic::public_type_test:
  case Intrinsic::type_test:
    return Operation::Inert;
  case Intrinsic::launder_invariant_group:
  case Intrinsic::strip_invariant_group:
  case Intrinsic::threadlocal_address:
    return Operation::Forward;
  case Intrinsic::ptrmask:
    return Operation::Realign;
  default:
    return Operation::Unknown;
  }
}

static Operation classifyCall(const CallBase &Call) {
  if (Call.isVolatile() || Call.isInlineAsm())
    return Operation::Unknown;
  if (findLibraryFunction(Call))
    return Operation::LibraryCall;
  if (const auto *Builtin = dyn_cast<IntrinsicInst>(&Call))
    return classifyIntrinsic(*Builtin);
  return Operation::Call;
}

Operation classify(const Instruction &I) {
  switch (I.getOpcode()) {
  case Instruction::Br:
  case Instruction::FCmp:
  case Instruction::FNeg:
  case Instruction::FPExt:
  case Instruction::FPToSI:
  case Instruction::FPToUI:
  case Instruction::FPTrunc:
  case Instruction::ICmp:
  case Instruction::IndirectBr:
  case Instruction::SExt:
  case Instruction::SIToFP:
  case Instruction::Switch:
  case Instruction::Trunc:
  case Instruction::UIToFP:
  case Instruction::Unreachable:
  case Instruction::ZExt:
    return Operation::Inert;
  case Instruction::Alloca:
    return Operation::NewSlot;
  case Instruction::BitCast:
  case Instruction::ExtractElement:
  case Instruction::ExtractValue:
  case Instruction::Freeze:
  case Instruction::InsertElement:
  case Instruction::InsertValue:
  case Instruction::PHI:
  case Instruction::Select:
  case Instruction::ShuffleVector:
    return Operation::Forward;
  case Instruction::GetElementPtr:
    return Operation::Offset;
  case Instruction::PtrToInt:
    return Operation::ToInteger;
  case Instruction::IntToPtr:
    return Operation::FromInteger;
  case Instruction::Load:
    return I.isVolatile() ? Operation::Unknown : Operation::Load;
  case Instruction::Store:
    return I.isVolatile() ? Operation::Unknown : Operation::Store;
  case Instruction::AtomicCmpXchg:
  case Instruction::AtomicRMW:
    return I.isVolatile() ? Operation::Unknown : Operation::Exchange;
  case Instruction::Ret:
    return Operation::Return;
  case Instruction::Call:
  case Instruction::Invoke:
    return classifyCall(cast<CallBase>(I));
  default:
    return I.isBinaryOp() ? Operation::Inert : Operation::Unknown;
  }
}

ConstantClassifier::ConstantClassifier(const Module &M)
    : PointerBits(M.getDataLayout().getPointerSizeInBits()),
      IsNullValid(any_of(M, std::mem_fn(&Function::nullPointerIsDefined))) {
  const Triple &Target = M.getTargetTriple();
  AreSmallAddressesValid =
      IsNullValid || (!Target.empty() && Target.getOS() == Triple::UnknownOS);
}

bool ConstantClassifier::isUnmapped(const Constant &Number) const {
  // Operating systems leave the first and the last 4 KiB unmapped.
  constexpr unsigned GuardBits = 13;
  const auto *Integer = dyn_cast<ConstantInt>(&Number);
  return Integer && !AreSmallAddressesValid &&
         Integer->getBitWidth() == PointerBits &&
         Integer->getValue().isSignedIntN(GuardBits);
}

ConstantKind ConstantClassifier::classify(const Constant &C) const {
  if (isa<UndefValue>(C))
    return ConstantKind::Null;
  bool IsInOtherSpace = C.getType()->isPtrOrPtrVectorTy() &&
                        C.getType()->getPointerAddressSpace() != 0;
  if (isa<ConstantData>(C))
    return (C.isNullValue() && !IsNullValid && !IsInOtherSpace) || isUnmapped(C)
               ? ConstantKind::Null
               : ConstantKind::Number;
  if (isa<Function, GlobalVariable>(C))
    return ConstantKind::Symbol;
  if (const auto *Alias = dyn_cast<GlobalAlias>(&C))
    return resolveAlias(*Alias) ? ConstantKind::Forward : ConstantKind::Unknown;
  if (isa<ConstantAggregate>(C))
    return ConstantKind::Forward;
  if (isa<GEPOperator>(C))
    return ConstantKind::Offset;
  if (Operator::getOpcode(&C) == Instruction::IntToPtr && !IsInOtherSpace &&
      isUnmapped(*cast<Constant>(C.getOperand(0))))
    return ConstantKind::Null;
  return ConstantKind::Unknown;
}

static ModRefInfo effectOf(Role What) {
  switch (What) {
  case Role::None:
  case Role::Size:
  case Role::Alignment:
    return ModRefInfo::NoModRef;
  case Role::Reads:
  case Role::Outputs:
  case Role::Source:
  case Role::Format:
    return ModRefInfo::Ref;
  case Role::Fills:
  case Role::Inputs:
  case Role::Destination:
  case Role::EndPointer:
    return ModRefInfo::Mod;
  case Role::Updates:
  case Role::Frees:
  case Role::Resized:
  case Role::Escapes:
    return ModRefInfo::ModRef;
  }
  llvm_unreachable("every role has an effect");
}

static MemoryBehaviour behaviourOfLibraryCall(const CallBase &Call) {
  const LibraryFunction &Model = *findLibraryFunction(Call);
  MemoryBehaviour Result;
  std::optional<uint64_t> Size =
      Model.allocates() ? std::nullopt : Model.constantSize(Call);
  for (auto [Position, Given] : enumerate(Call.args()))
    if (Given->getType()->isPointerTy())
      if (ModRefInfo How = effectOf(Model.roleOf(Call, Position));
          isModOrRefSet(How))
        Result.Listed.push_back(
            {Given, Size ? int64_t(*Size) : Unbounded, How});
  if (Model.allocates())
    Result.Listed.push_back({&Call, Unbounded, ModRefInfo::Mod});
  // Another file may replace operator new, and it runs the new-handler.
  // Nor does LLVM limit what formatting and parsing may do, so a program that
  // brings its own can call back from there.
  if (Model.DoesInputOutput || isReplaceable(allocatorOf(Model)) ||
      Model.argument(Call, Role::Format) ||
      Model.argument(Call, Role::EndPointer))
    Result.Besides = MemoryBehaviour::Anything;
  else if (!isa<IntrinsicInst>(Call) && !Call.doesNotAccessMemory())
    Result.Besides = MemoryBehaviour::LibraryState;
  return Result;
}

static MemoryBehaviour behaviourOfCall(const CallBase &Call) {
  MemoryBehaviour Result;
  for (unsigned Position = 0; Position < Call.arg_size(); ++Position)
    if (Call.isByValArgument(Position))
      Result.Listed.push_back(
          {Call.getArgOperand(Position), Unbounded, ModRefInfo::Ref});
  Result.Besides = Call.hasOperandBundles()     ? MemoryBehaviour::Anything
                   : Call.doesNotAccessMemory() ? MemoryBehaviour::Nothing
                                                : MemoryBehaviour::Callees;
  return Result;
}

static MemoryBehaviour behaviourOfAccess(const Instruction &I, ModRefInfo How) {
  MemoryLocation Where = MemoryLocation::get(&I);
  bool IsSized = Where.Size.hasValue() && !Where.Size.isScalable();
  return {
      {{Where.Ptr, IsSized ? int64_t(Where.Size.getValue()) : Unbounded, How}},
      I.isAtomic() ? MemoryBehaviour::Anything : MemoryBehaviour::Nothing};
}

MemoryBehaviour memoryBehaviourOf(const Instruction &I) {
  switch (classify(I)) {
  case Operation::Load:
    return behaviourOfAccess(I, ModRefInfo::Ref);
  case Operation::Store:
    return behaviourOfAccess(I, ModRefInfo::Mod);
  case Operation::Exchange:
    return behaviourOfAccess(I, ModRefInfo::ModRef);
  case Operation::Lifetime:
    return {{{I.getOperand(0), Unbounded, ModRefInfo::Mod}}};
  case Operation::LibraryCall:
    return behaviourOfLibraryCall(cast<CallBase>(I));
  case Operation::Call:
    return behaviourOfCall(cast<CallBase>(I));
  case Operation::Inert:
  case Operation::NewSlot:
  case Operation::Forward:
  case Operation::Offset:
  case Operation::Realign:
  case Operation::ToInteger:
  case Operation::FromInteger:
  case Operation::Return:
  case Operation::Unknown:
    break;
  }
  // Beyond that, only LLVM's own attributes speak for an instruction.
  const auto *Builtin = dyn_cast<IntrinsicInst>(&I);
  bool IsQuiet = !I.mayReadOrWriteMemory() ||
                 (Builtin && Builtin->onlyAccessesInaccessibleMemory() &&
                  Builtin->hasFnAttr(Attribute::NoSync));
  return {{}, IsQuiet ? MemoryBehaviour::Nothing : MemoryBehaviour::Anything};
}

bool isPlainAccess(const Instruction &I) {
  return isa<LoadInst, StoreInst>(I) && !I.isVolatile() && !I.isAtomic();
}

} // namespace fixopt
