#include "fixopt/Analysis/SourceNames.h"

#include "llvm/ADT/StringMap.h"
#include "llvm/IR/Constants.h"
#include "llvm/IR/DebugInfoMetadata.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/Instructions.h"

using namespace llvm;

namespace fixopt {

static const Value *describedValue(const DbgVariableRecord &Record) {
  if (Record.isDbgAssign())
    return dyn_cast_or_null<AllocaInst>(Record.getAddress());
  if (Record.hasArgList() || Record.getExpression()->getNumElements())
    return nullptr;
  const Value *V = Record.getVariableLocationOp(0);
  return isa_and_nonnull<Instruction, Argument>(V) ? V : nullptr;
}

SourceNames::SourceNames(const Function &F) {
  auto Number = [&](const Value &V) {
    if (!V.hasName() && !V.getType()->isVoidTy())
      Numbers.try_emplace(&V, Numbers.size());
  };
  for_each(F.args(), Number);
  for (const BasicBlock &Block : F) {
    Number(Block);
    for_each(Block, Number);
  }
  StringMap<const DILocalVariable *> FirstOfName;
  for (const Instruction &I : instructions(F))
    for (const DbgVariableRecord &Record :
         filterDbgVars(I.getDbgRecordRange())) {
      const Value *V = describedValue(Record);
      const DILocalVariable *Variable = Record.getVariable();
      std::string Name = Variable->getName().str();
      if (!V || Name.empty())
        continue;
      if (FirstOfName.try_emplace(Name, Variable).first->second != Variable)
        Name += ":" + std::to_string(Variable->getLine());
      Variables.try_emplace(V, Name, Variable->getLine());
    }
}

std::string SourceNames::of(const Value *V) const {
  if (auto It = Variables.find(V); It != Variables.end())
    return It->second.first;
  if (V->hasName())
    return V->getName().str();
  if (auto It = Numbers.find(V); It != Numbers.end())
    return "%" + std::to_string(It->second);
  // It has no number, and LLVM would search the whole function for one.
  if (const auto *I = dyn_cast<Instruction>(V); I && I->getType()->isVoidTy())
    return I->getOpcodeName();
  std::string Text;
  raw_string_ostream OS(Text);
  if (const auto *Real = dyn_cast<ConstantFP>(V)) {
    SmallVector<char, 24> Digits;
    Real->getValue().toString(Digits);
    OS << Digits;
  } else {
    V->printAsOperand(OS, /*PrintType=*/false);
  }
  return Text;
}

unsigned SourceNames::declarationOf(const Instruction &I) const {
  auto It = Variables.find(&I);
  return It != Variables.end() ? It->second.second : lineOf(I);
}

unsigned lineOf(const Instruction &I) {
  return I.getDebugLoc() ? I.getDebugLoc().getLine() : 0;
}

} // namespace fixopt
