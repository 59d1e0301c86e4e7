#include "CNames.h"

#include "CWriter.h"
#include "llvm/BinaryFormat/Dwarf.h"
#include "llvm/Demangle/Demangle.h"
#include "llvm/IR/DebugInfo.h"
#include "llvm/IR/DebugInfoMetadata.h"
#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;

namespace fixopt {

/// How far back from a value its name is looked for.
static constexpr unsigned MaxSteps = 4;

std::string identifierOf(const GlobalValue &Global) {
  // As in "space::f(int)::table", and "void space::f<int>(int)".
  std::string Name = demangle(Global.getName());
  StringRef Own = Name;
  if (isa<Function>(Global)) {
    Own.consume_front("(anonymous namespace)");
    Own = Own.take_until([](char C) { return C == '(' || C == '<'; });
  }
  return asIdentifier(Own.substr(Own.find_last_of(": ") + 1));
}

bool isThreadLocalAddress(const Value *V) {
  const auto *Call = dyn_cast<IntrinsicInst>(V);
  return Call && Call->getIntrinsicID() == Intrinsic::threadlocal_address;
}

/// Without typedefs and qualifiers.
static const DIType *plainType(const DIType *Type) {
  for (unsigned Step = 0; Step < 2 * MaxSteps; ++Step)
    if (const auto *Derived = dyn_cast_or_null<DIDerivedType>(Type);
        Derived &&
        is_contained({dwarf::DW_TAG_typedef, dwarf::DW_TAG_const_type,
                      dwarf::DW_TAG_restrict_type},
                     Derived->getTag()))
      Type = Derived->getBaseType();
  return Type;
}

static const DIDerivedType *fieldOf(Value *V, unsigned Steps);

/// The type of what \p Pointer points to, or null.
static const DIType *pointeeOf(Value *Pointer, unsigned Steps) {
  if (const auto *Global = dyn_cast<GlobalVariable>(Pointer)) {
    SmallVector<DIGlobalVariableExpression *, 1> Found;
    Global->getDebugInfo(Found);
    return Found.empty() ? nullptr : Found[0]->getVariable()->getType();
  }
  SmallVector<DbgVariableRecord *, 1> Records;
  if (isa<Instruction, Argument>(Pointer))
    findDbgValues(Pointer, Records);
  const DIDerivedType *Field = fieldOf(Pointer, Steps);
  const auto *Own = dyn_cast_or_null<DIDerivedType>(
      plainType(Field             ? Field->getBaseType()
                : Records.empty() ? nullptr
                                  : Records[0]->getVariable()->getType()));
  return Own ? Own->getBaseType() : nullptr;
}

/// The member of a struct that \p V loads, or null.
static const DIDerivedType *fieldOf(Value *V, unsigned Steps) {
  auto *Load = dyn_cast<LoadInst>(V);
  if (!Load || !Steps)
    return nullptr;
  const DataLayout &Layout = Load->getDataLayout();
  APInt Offset(Layout.getIndexTypeSizeInBits(Load->getPointerOperandType()), 0);
  Value *Object = Load->getPointerOperand()->stripAndAccumulateConstantOffsets(
      Layout, Offset, /*AllowNonInbounds=*/true);
  if (const auto *Struct = dyn_cast_or_null<DICompositeType>(
          plainType(pointeeOf(Object, Steps - 1))))
    for (const DINode *Element : Struct->getElements())
      if (const auto *Member = dyn_cast_or_null<DIDerivedType>(Element);
          Member && Member->getTag() == dwarf::DW_TAG_member &&
          !Member->isStaticMember() && Offset * 8 == Member->getOffsetInBits())
        return Member;
  return nullptr;
}

std::string nameInSource(Value *V, const SourceNames &Source) {
  for (unsigned Step = 0; Step < MaxSteps && !Source.isSourceVariable(V);
       ++Step)
    if (const DIDerivedType *Field = fieldOf(V, MaxSteps))
      return Field->getName().str();
    else if (isa<CastInst, LoadInst, FreezeInst, ConstantExpr>(V) ||
             isThreadLocalAddress(V))
      V = cast<User>(V)->getOperand(0);
  if (const auto *Global = dyn_cast<GlobalValue>(V))
    return identifierOf(*Global);
  if (!V->hasName() && !Source.isSourceVariable(V))
    return "";
  return withoutSuffix(Source.of(V));
}

std::string withoutSuffix(StringRef Name) {
  return Name.take_until([](char C) { return C == ':' || C == '.'; }).str();
}

} // namespace fixopt
