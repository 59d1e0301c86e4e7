// The module's symbols and data, and the walk over its functions.
#include "Selector.h"

#include "../Simulator/LibraryNames.h"
#include "Analysis/Semantics/Definitions.h"
#include "fixopt/Analysis/Pointer/PointsToCache.h"
#include "llvm/IR/Operator.h"
#include "llvm/IR/PassManager.h"

using namespace llvm;

namespace fixopt::vliw {

/// Nothing is linked but the library, so even a weak body is final. An inline
/// definition only stands in for a function that the library lacks.
bool runsOwnBody(const Function &F) {
  return !F.isDeclaration() && (trustIn(F) != Trust::InlineOnly ||
                                !libraryDefines(Globals::nameOf(F)));
}

Operand Globals::inLibrary(StringRef Name) {
  const GlobalValue *Own = M.getNamedValue(Name);
  return Own && !Own->isDeclaration() ? named((LibraryPrefix + Name).str())
                                      : named(Name);
}

Operand Globals::named(StringRef Name) {
  auto [It, IsNew] = Numbers.try_emplace(Name, Code.Symbols.size());
  if (IsNew)
    Code.Symbols.push_back({Name.str()});
  return {Operand::Symbol, It->second};
}

Operand Globals::addressOf(const GlobalValue &Global) {
  if (!Global.hasName())
    return named(
        ".unnamed." +
        utostr(Unnamed.try_emplace(&Global, Unnamed.size()).first->second));
  Operand Address = named(nameOf(Global));
  Code.Symbols[Address.Index].IsWeak = Global.hasExternalWeakLinkage();
  return Address;
}

std::optional<Operand> Globals::evaluate(const Constant *C, unsigned Depth) {
  if (Depth > 64 || !C->getType()->isIntOrPtrTy() || isa<GlobalIFunc>(C))
    return std::nullopt;
  if (const auto *Alias = dyn_cast<GlobalAlias>(C))
    return evaluate(Alias->getAliasee(), Depth + 1);
  // A variadic call through a pointer passes a va_list.
  if (const auto *F = dyn_cast<Function>(C);
      F && !runsOwnBody(*F) && namedArgumentsInLibrary(nameOf(*F)))
    return named((LibraryPrefix + "v" + nameOf(*F)).str());
  if (const auto *Global = dyn_cast<GlobalValue>(C))
    return addressOf(*Global);
  if (const auto *Label = dyn_cast<BlockAddress>(C))
    return Operand::immediate(labelOf(*Label->getBasicBlock()));
  uint64_t Bits = Layout.getTypeSizeInBits(C->getType());
  if (Bits > 64 || Bits == 1)
    return std::nullopt;
  if (C->isNullValue() || isa<UndefValue>(C))
    return Operand();
  if (const auto *Number = dyn_cast<ConstantInt>(C))
    return Operand::immediate(Number->getSExtValue());
  const auto *Expression = dyn_cast<ConstantExpr>(C);
  std::optional<Operand> Result =
      Expression ? evaluate(Expression->getOperand(0), Depth + 1)
                 : std::nullopt;
  if (!Result)
    return std::nullopt;

  uint64_t Value = Result->Value;
  unsigned Code = Expression->getOpcode();
  if (const auto *Step = dyn_cast<GEPOperator>(Expression)) {
    APInt Offset(Layout.getIndexTypeSizeInBits(Step->getType()), 0);
    if (!Step->accumulateConstantOffset(Layout, Offset))
      return std::nullopt;
    Value += Offset.getSExtValue();
  } else if (Code == Instruction::Add || Code == Instruction::Sub) {
    std::optional<Operand> Other =
        evaluate(Expression->getOperand(1), Depth + 1);
    if (!Other)
      return std::nullopt;
    if (!Other->isImmediate()) {
      if (Code == Instruction::Add || Result->isImmediate() ||
          Result->Index != Other->Index)
        return std::nullopt;
      Result = Operand();
    }
    Value =
        Code == Instruction::Add ? Value + Other->Value : Value - Other->Value;
  } else if (!Expression->isCast() ||
             Layout.getTypeSizeInBits(Expression->getOperand(0)->getType()) <
                 Bits) {
    return std::nullopt;
  }
  if (Bits < 64 && !Result->isImmediate())
    return std::nullopt;
  Result->Value = SignExtend64(Value, Bits);
  return Result;
}

/// Short runs of zeros stay inside a chunk, and long ones are left out.
static void addBytes(Datum &Out, uint64_t Offset, StringRef Bytes) {
  constexpr uint64_t LongGap = 16, ChunkBytes = 64;
  for (auto [Position, Byte] : enumerate(Bytes)) {
    if (!Byte)
      continue;
    uint64_t At = Offset + Position;
    if (Out.Bytes.empty() || At >= Out.Bytes.back().first + ChunkBytes ||
        At >= Out.Bytes.back().first + Out.Bytes.back().second.size() + LongGap)
      Out.Bytes.emplace_back(At, "");
    auto &[Start, Chunk] = Out.Bytes.back();
    Chunk.resize(At - Start);
    Chunk += Byte;
  }
}

static void addNumber(Datum &Out, uint64_t Offset, const APInt &Bits) {
  addBytes(Out, Offset,
           {reinterpret_cast<const char *>(Bits.getRawData()),
            divideCeil(Bits.getBitWidth(), 8)});
}

bool Globals::write(
    const Constant *C, uint64_t Offset, Datum &Out,
    SmallVectorImpl<std::pair<const Constant *, uint64_t>> &Work) {
  Type *Ty = C->getType();
  if (C->isNullValue() || isa<UndefValue>(C))
    return true;
  if (const auto *Raw = dyn_cast<ConstantDataSequential>(C))
    return addBytes(Out, Offset, Raw->getRawDataValues()), true;
  if (Ty->isVectorTy())
    return false;
  if (const auto *Number = dyn_cast<ConstantInt>(C))
    return addNumber(Out, Offset, Number->getValue()), true;
  if (const auto *Real = dyn_cast<ConstantFP>(C))
    return addNumber(Out, Offset, Real->getValue().bitcastToAPInt()), true;
  if (isa<ConstantAggregate>(C)) {
    auto *Struct = dyn_cast<StructType>(Ty);
    for (unsigned Field = C->getNumOperands(); Field--;) {
      const Constant *Inner = C->getAggregateElement(Field);
      uint64_t At =
          Struct ? Layout.getStructLayout(Struct)->getElementOffset(Field)
                 : Layout.getTypeAllocSize(Inner->getType()) * Field;
      Work.emplace_back(Inner, Offset + At);
    }
    return true;
  }
  std::optional<Operand> Value = evaluate(C);
  if (Value && Value->isImmediate())
    addNumber(Out, Offset,
              APInt(64, Value->Value).trunc(Layout.getTypeSizeInBits(Ty)));
  else if (Value)
    Out.Addresses.emplace_back(Offset, *Value);
  return Value.has_value();
}

/// A loader would call the functions that these sections list.
static bool isRunByLoader(StringRef Section) {
  return any_of(ArrayRef<StringRef>({".preinit_array", ".init_array",
                                     ".fini_array", ".ctors", ".dtors"}),
                [&](StringRef Name) { return Section.starts_with(Name); });
}

Error Globals::define(const GlobalVariable &Variable) {
  auto Refuse = [&](const Twine &What) {
    return createStringError(Variable.getParent()->getSourceFileName() +
                             ": error: in the initialiser of '" +
                             Variable.getName() + "': cannot select " + What);
  };
  if (isRunByLoader(Variable.getSection()))
    return Refuse("the section '" + Variable.getSection() + "'");
  Datum D;
  D.Symbol = addressOf(Variable).Index;
  D.Size = Layout.getTypeAllocSize(Variable.getValueType());
  D.Alignment = Layout.getPreferredAlign(&Variable).value();
  SmallVector<std::pair<const Constant *, uint64_t>> Work{
      {Variable.getInitializer(), 0}};
  while (!Work.empty()) {
    auto [Next, Offset] = Work.pop_back_val();
    if (write(Next, Offset, D, Work))
      continue;
    std::string Text;
    raw_string_ostream(Text) << *Next;
    return Refuse("'" + Text + "'");
  }
  Code.Data.push_back(std::move(D));
  return Error::success();
}

/// By ascending priority.
static std::vector<unsigned> listedFunctions(const Module &M, StringRef List,
                                             Globals &Symbols) {
  const GlobalVariable *Table = M.getNamedGlobal(List);
  std::vector<std::pair<int64_t, unsigned>> Entries;
  if (Table && Table->hasInitializer())
    for (const Use &Entry : Table->getInitializer()->operands()) {
      const auto *Fields = cast<Constant>(Entry);
      auto Priority = Symbols.evaluate(Fields->getAggregateElement(0U));
      auto Callee = Symbols.evaluate(Fields->getAggregateElement(1));
      if (Priority && Callee && !Callee->isImmediate())
        Entries.emplace_back(Priority->Value, Callee->Index);
    }
  stable_sort(Entries, less_first());
  auto Functions = make_second_range(Entries);
  return {Functions.begin(), Functions.end()};
}

namespace {

/// Nothing is ever linked to a module that has a main, so while this lives its
/// definitions are internal, and points-to analysis knows all their users.
class WholeProgram {
public:
  explicit WholeProgram(Module &M) {
    const Function *Main = M.getFunction("main");
    if (!Main || Main->isDeclaration())
      return;
    for (GlobalValue &Global : M.global_values()) {
      const auto *F = dyn_cast<Function>(&Global);
      if (&Global == Main || Global.isDeclaration() || Global.use_empty() ||
          (F && !runsOwnBody(*F)) || mayGainCallers(Global.getName()))
        continue;
      Saved.push_back({&Global, Global.getLinkage(), Global.getVisibility(),
                       Global.isDSOLocal()});
      Global.setLinkage(GlobalValue::InternalLinkage);
    }
  }
  ~WholeProgram() {
    for (const Original &Was : Saved) {
      Was.Global->setLinkage(Was.Linkage);
      Was.Global->setVisibility(Was.Visibility);
      Was.Global->setDSOLocal(Was.IsLocal);
    }
  }
  WholeProgram(const WholeProgram &) = delete;
  WholeProgram &operator=(const WholeProgram &) = delete;

private:
  /// Selection passes pointers to these, and a program may define them.
  static bool mayGainCallers(StringRef Name) {
    return Name.starts_with("mem") || Name.starts_with("frexp") ||
           Name.starts_with("modf");
  }

  struct Original {
    GlobalValue *Global;
    GlobalValue::LinkageTypes Linkage;
    GlobalValue::VisibilityTypes Visibility;
    bool IsLocal;
  };
  std::vector<Original> Saved;
};

} // namespace

Expected<Program> selectInstructions(Module &M, ModuleAnalysisManager &Modules,
                                     const Machine &Target) {
  const DataLayout &Layout = M.getDataLayout();
  if (Layout.getPointerSize() != 8 || Layout.getIndexSize(0) != 8 ||
      Layout.isBigEndian())
    return createStringError(
        M.getSourceFileName() +
        ": error: the machines are little-endian and have "
        "64-bit pointers, but this module's target is not");
  if (!M.getModuleInlineAsm().empty())
    return createStringError(M.getSourceFileName() +
                             ": error: cannot select assembly at file scope");
  // A linker would gather a section's data, and define these at its ends.
  for (const GlobalValue &Symbol : M.global_values())
    if (StringRef Name = Globals::nameOf(Symbol);
        Symbol.isDeclaration() && !Symbol.use_empty() &&
        (Name.starts_with("__start_") || Name.starts_with("__stop_")))
      return createStringError(M.getSourceFileName() +
                               ": error: cannot select the section bound '" +
                               Name + "'");
  Analyses &AM =
      Modules.getResult<FunctionAnalysisManagerModuleProxy>(M).getManager();
  WholeProgram Closed(M);
  std::unique_ptr<PointsTo> Pointers = PointsTo::compute(M, chosenPointsTo());
  Program Code;
  Globals Symbols(M, Code);
  for (Function &F : M) {
    if (!runsOwnBody(F))
      continue;
    Expected<Procedure> P =
        Selector(F, AM, describeAccesses(F, AM, *Pointers), Symbols, Target)
            .run();
    if (!P)
      return P.takeError();
    Code.Procedures.push_back(std::move(*P));
  }
  for (const GlobalVariable &Variable : M.globals())
    if (Variable.hasInitializer() && !Variable.getName().starts_with("llvm."))
      if (Error Failure = Symbols.define(Variable))
        return Failure;
  Code.Constructors = listedFunctions(M, "llvm.global_ctors", Symbols);
  Code.Destructors = listedFunctions(M, "llvm.global_dtors", Symbols);
  std::reverse(Code.Destructors.begin(), Code.Destructors.end());
  return Code;
}

} // namespace fixopt::vliw
