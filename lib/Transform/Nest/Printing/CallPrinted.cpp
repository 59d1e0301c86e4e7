// Runs the printed C in place of the loops that would be emitted:
//
//   if (!call_printed1(arguments))
//     the original nest
//
// The arguments are an array of addresses, one for each input and each result,
// and a function that is added to the file unpacks them. So this pass need not
// know how the target passes each type.
#include "Printers.h"

#include "CFile.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/CommandLine.h"
#include "llvm/Transforms/Utils/BasicBlockUtils.h"

using namespace llvm;

namespace fixopt {

static cl::opt<std::string>
    PrintedFile("fixopt-printed-file", cl::Hidden, cl::value_desc("path"),
                cl::desc("Where fixopt-call-printed writes its C"));

static constexpr StringRef Hook =
    "\n// A test may define this, to learn whether the new loops ran.\n"
    "#ifndef FIXOPT_NOTE_CALL\n"
    "#define FIXOPT_NOTE_CALL(nest, ran)\n"
    "#endif\n";

static std::string unpacker(StringRef Name, const PrintedNest &Printed,
                            const Nest &N) {
  CSyntax C(*N.First->getModule());
  SmallVector<std::string> Arguments;
  auto Next = [&] { return "at[" + utostr(Arguments.size()) + "]"; };
  for (const CInput &Input : Printed.Inputs) {
    const CType &Type = Input.Name.Type;
    std::string Own = Type.What == CType::Pointer ? "void *" : C.spell(Type);
    Arguments.push_back("*(" + C.spell(CType::pointerTo(Own)) + ")" + Next());
  }
  for (size_t Count = N.Results.size(); Count--;)
    Arguments.push_back(Next());
  return "\nint " + Name.str() + "(void **at) {\n" +
         wrapLine("int ran = " + Printed.Name + "(" + join(Arguments, ", ") +
                      ");",
                  2) +
         "  FIXOPT_NOTE_CALL(\"" + Printed.Name +
         "\", ran);\n  return ran;\n}\n";
}

/// C keeps a _Bool or a _BitInt in memory with its padding filled.
static Type *storedType(Type *Kind) {
  return Kind->isIntegerTy()
             ? IntegerType::get(
                   Kind->getContext(),
                   PowerOf2Ceil(std::max(8U, Kind->getIntegerBitWidth())))
             : Kind;
}

static void insertCall(StringRef Name, const PrintedNest &Printed,
                       const Nest &N) {
  Function &F = *N.First->getParent();
  BasicBlock *Start = SplitBlockPredecessors(N.First, N.Entering, ".call"),
             *Join = SplitBlockPredecessors(N.Exit, N.Exiting, ".join"),
             *Done = BasicBlock::Create(F.getContext(), "printed", &F, Join);
  IRBuilder<> Entry(&F.getEntryBlock(), F.getEntryBlock().begin());
  IRBuilder<> Builder(Start->getTerminator());
  Builder.setIsFPConstrained(F.hasFnAttribute(Attribute::StrictFP));
  Type *Pointer = Builder.getPtrTy();
  Value *Addresses = Entry.CreateAlloca(
      ArrayType::get(Pointer, Printed.Inputs.size() + N.Results.size()));
  unsigned Count = 0;
  auto AddSlot = [&](Type *Kind) {
    AllocaInst *Slot = Entry.CreateAlloca(storedType(Kind));
    Builder.CreateStore(
        Slot, Builder.CreateConstGEP1_32(Pointer, Addresses, Count++));
    return Slot;
  };
  for (const CInput &Input : Printed.Inputs) {
    Value *V = Input.V;
    if (auto *Global = dyn_cast<GlobalValue>(V);
        Global && Global->isThreadLocal())
      V = Builder.CreateThreadLocalAddress(V);
    if (V->getType()->isIntegerTy())
      V = Builder.CreateIntCast(V, storedType(V->getType()),
                                Input.Name.Type.IsSigned);
    Builder.CreateStore(V, AddSlot(V->getType()));
  }
  IRBuilder<> After(Done);
  for (Instruction *Result : make_first_range(N.Results)) {
    Type *Kind = Result->getType();
    PHINode *Merge = PHINode::Create(Kind, 2, Result->getName(), Join->begin());
    Result->replaceUsesWithIf(Merge, [&](Use &U) {
      return !is_contained(N.Blocks,
                           cast<Instruction>(U.getUser())->getParent());
    });
    for (BasicBlock *From : predecessors(Join))
      Merge->addIncoming(Result, From);
    Merge->addIncoming(
        After.CreateTrunc(After.CreateLoad(storedType(Kind), AddSlot(Kind)),
                          Kind),
        Done);
  }
  After.CreateBr(Join);
  FunctionCallee Unpacker =
      F.getParent()->getOrInsertFunction(Name, Builder.getInt32Ty(), Pointer);
  Builder.CreateCondBr(
      Builder.CreateIsNotNull(Builder.CreateCall(Unpacker, Addresses)), Done,
      N.First);
  Start->back().eraseFromParent();
}

bool CallPrintedPass::transform(Module &M, ModuleAnalysisManager &AM) {
  if (PrintedFile.empty()) {
    M.getContext().emitError(Twine(Name) + " needs -fixopt-printed-file");
    return false;
  }
  FunctionAnalysisManager &Functions = functionAnalyses(M, AM);
  CFile File(M);
  std::string Unpackers;
  for (Function &F : M) {
    if (F.isDeclaration() || !mayOptimize(F))
      continue;
    NestFinder Finder(F, Functions, freedomOfLoopNest());
    while (std::optional<FoundNest> Found = Finder.next())
      if (std::optional<PrintedNest> Printed =
              File.add(F, *Found, SourceNames(F))) {
        const Nest &N = std::get<NestPlan>(Found->Outcome).Model;
        std::string Callee = File.addName("call_printed");
        Unpackers += unpacker(Callee, *Printed, N);
        insertCall(Callee, *Printed, N);
        Functions.invalidate(F, PreservedAnalyses::none());
        Finder.forgetAnalyses();
      }
  }
  if (Error Failure = writeToOutput(PrintedFile, [&](raw_ostream &OS) {
        OS << File.text() << Hook << Unpackers;
        return Error::success();
      }))
    M.getContext().emitError(toString(std::move(Failure)));
  return !Unpackers.empty();
}

} // namespace fixopt
