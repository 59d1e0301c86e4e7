#include "Machine.h"

#include "llvm/IR/MDBuilder.h"
#include "llvm/IR/Module.h"

using namespace llvm;

namespace fixopt::ml {

Machine::Machine(Module &M, unsigned MaxArity, bool Counts)
    : IRBuilder(M.getContext()), WordType(getInt64Ty()), M(M),
      MaxArity(MaxArity), Counts(Counts) {
  new GlobalVariable(M, WordType, true, GlobalValue::ExternalLinkage,
                     getInt64(Counts), "fixopt_ml_counting");
  // Comparison, which is written in C, has to look inside thunks.
  Function *Force =
      Function::Create(FunctionType::get(WordType, WordType, false),
                       GlobalValue::ExternalLinkage, "fixopt_ml_force", M);
  SetInsertPoint(BasicBlock::Create(Context, "", Force));
  CreateRet(call(forceThunk(), Force->getArg(0)));
}

BasicBlock *Machine::newBlock(const Twine &Name) {
  return BasicBlock::Create(Context, Name, GetInsertBlock()->getParent());
}

Function *Machine::newFunction(const Twine &Name, unsigned Params,
                               unsigned Results) {
  Type *Result = WordType;
  if (Results > 1)
    Result = StructType::get(Context, SmallVector<Type *>(Results, WordType));
  // The dot keeps a user's name apart from those of the C library.
  Function *New = Function::Create(
      FunctionType::get(Result, SmallVector<Type *>(Params, WordType), false),
      GlobalValue::InternalLinkage, "ml." + Name, M);
  New->setCallingConv(CallingConv::Tail);
  New->setDoesNotThrow();
  return New;
}

CallInst *Machine::call(FunctionCallee Callee, ArrayRef<Word> Arguments) {
  CallInst *Call = CreateCall(Callee, Arguments);
  Call->setCallingConv(CallingConv::Tail);
  // Made into a loop, a recursion without end would hang and not overflow.
  Call->setTailCallKind(CallInst::TCK_NoTail);
  return Call;
}

void Machine::tailCall(CallInst *Call) {
  Call->setTailCallKind(CallInst::TCK_MustTail);
  CreateRet(Call);
}

CallInst *Machine::callRuntime(StringRef Name, ArrayRef<Word> Arguments) {
  FunctionCallee Callee = M.getOrInsertFunction(
      ("fixopt_ml_" + Name).str(),
      FunctionType::get(
          WordType, SmallVector<Type *>(Arguments.size(), WordType), false));
  auto *Declared = cast<Function>(Callee.getCallee());
  Declared->setDSOLocal(true);
  Declared->setDoesNotThrow();
  if (Name == "raise") {
    Declared->setDoesNotReturn();
    Declared->addFnAttr(Attribute::Cold);
  }
  return CreateCall(Callee, Arguments);
}

Function *Machine::helper(const Twine &Name, unsigned Params,
                          function_ref<void(ArrayRef<Word>)> Define) {
  if (Function *Known = M.getFunction(("ml.rt." + Name).str()))
    return Known;
  Function *New = newFunction("rt." + Name, Params);
  InsertPointGuard Resume(*this);
  SetInsertPoint(BasicBlock::Create(Context, "", New));
  Define(to_vector_of<Word>(make_pointer_range(New->args())));
  return New;
}

Word Machine::choose(Word Condition, function_ref<Word()> Usual,
                     function_ref<Word()> Otherwise, bool IsLikely) {
  BasicBlock *Then = newBlock("usual"), *Else = newBlock("otherwise"),
             *Done = newBlock("done");
  CreateCondBr(Condition, Then, Else,
               IsLikely ? MDBuilder(Context).createLikelyBranchWeights()
                        : nullptr);
  PHINode *Result = PHINode::Create(WordType, 2, "", Done);
  for (auto [Start, Compute] : {std::pair(Then, Usual), {Else, Otherwise}}) {
    SetInsertPoint(Start);
    Word Own = Compute();
    Result->addIncoming(Own, GetInsertBlock());
    CreateBr(Done);
  }
  SetInsertPoint(Done);
  return Result;
}

Word Machine::address(Word Object, unsigned Kind, unsigned Index) {
  return CreatePtrAdd(CreateIntToPtr(Object, getPtrTy()),
                      getInt64(int64_t(8) * Index - Kind));
}

Constant *Machine::constantObject(ArrayRef<Constant *> Parts, unsigned Kind) {
  Constant *Contents = ConstantStruct::getAnon(Parts);
  auto *Object =
      new GlobalVariable(M, Contents->getType(), true,
                         GlobalValue::PrivateLinkage, Contents, "ml.constant");
  Object->setAlignment(Align(MLGranuleBytes));
  return cast<Constant>(
      CreatePtrToInt(CreatePtrAdd(Object, getInt64(Kind)), WordType));
}

Word Machine::takeFromFreeList(unsigned Granules) {
  auto *Lists = M.getOrInsertGlobal("fixopt_ml_free",
                                    ArrayType::get(WordType, MLFreeLists));
  Lists->setDSOLocal(true);
  Word Head = CreatePtrAdd(Lists, getInt64(8 * Granules));
  Word First = CreateLoad(WordType, Head);
  auto Refill = [&] {
    Function *Wrapper = helper("refill", 1, [&](ArrayRef<Word> Size) {
      CreateRet(callRuntime("refill", Size));
    });
    // It saves the registers itself, so that the usual path need not.
    Wrapper->setCallingConv(CallingConv::PreserveMost);
    Wrapper->addFnAttr(Attribute::NoInline);
    Wrapper->addFnAttr(Attribute::Cold);
    CallInst *Call = CreateCall(Wrapper, getInt64(Granules));
    Call->setCallingConv(CallingConv::PreserveMost);
    return Call;
  };
  Word Object =
      choose(CreateIsNotNull(First), [&] { return First; }, Refill, true);
  CreateStore(load(Object, 0, 0), Head);
  return Object;
}

Word Machine::allocate(ArrayRef<Word> Contents, unsigned Kind,
                       MLCounter Counter) {
  if (Counts) {
    Word Slot =
        CreatePtrAdd(M.getOrInsertGlobal("fixopt_ml_counts",
                                         ArrayType::get(WordType, MLCounters)),
                     getInt64(8 * Counter));
    CreateStore(CreateAdd(CreateLoad(WordType, Slot), getInt64(1)), Slot);
  }
  unsigned Granules = divideCeil(8 * Contents.size(), MLGranuleBytes);
  Word Object = Granules < MLFreeLists
                    ? takeFromFreeList(Granules)
                    : callRuntime("allocate", getInt64(Granules));
  // The collector has cleared all but the link of the free list.
  for (auto [I, Content] : enumerate(Contents))
    if (Content || I == 0)
      CreateStore(Content ? Content : getInt64(0), address(Object, 0, I));
  return CreateAdd(Object, getInt64(Kind));
}

Word Machine::string(const std::string &Text) {
  Constant *&Known = Strings[Text];
  if (!Known)
    Known = constantObject(
        {getInt64(Text.size()), ConstantDataArray::getString(Context, Text)},
        MLString);
  return Known;
}

static unsigned kindOf(const Constructor *Con) {
  return Con->Siblings->Blocks == 1 && Con->Arity <= MLMaxBareFields
             ? 2 * Con->Arity - 1
             : unsigned(MLTagged);
}

ConstantInt *Machine::headerOf(const Constructor *Con) {
  return getInt64(Con->Tag + (uint64_t(Con->Arity) << MLHeaderShift));
}

Word Machine::construct(const Constructor *Con, ArrayRef<Word> Fields) {
  Words Contents;
  if (kindOf(Con) == MLTagged)
    Contents.push_back(headerOf(Con));
  append_range(Contents, Fields);
  if (all_of(Fields, IsaAndPresentPred<Constant>))
    return constantObject(to_vector(map_range(Contents, CastTo<Constant>)),
                          kindOf(Con));
  return allocate(Contents, kindOf(Con),
                  Con->Name == "::"   ? MLListCells
                  : Con->Name.empty() ? MLTuples
                                      : MLOtherData);
}

Word Machine::fieldAddress(Word Data, const Constructor *Con, unsigned Index) {
  return address(Data, kindOf(Con), Index + (kindOf(Con) == MLTagged));
}

Word Machine::staticClosure(Function *Code) {
  Constant *&Known = StaticClosures[Code];
  if (!Known)
    Known = constantObject({Code, getInt64(Code->arg_size() - 1)}, MLClosure);
  return Known;
}

Word Machine::closure(Function *Code, unsigned Captures) {
  unsigned Arity = Code->arg_size() - 1;
  Words Contents{Code, getInt64(Arity)};
  Contents.append(Captures, nullptr);
  return Arity ? allocate(Contents, MLClosure, MLClosures)
               : allocate(Contents, MLThunk, MLThunks);
}

FunctionCallee Machine::codeAt(Word Address, unsigned Params) {
  return {FunctionType::get(WordType, SmallVector<Type *>(Params + 1, WordType),
                            false),
          CreateLoad(getPtrTy(), Address)};
}

CallInst *Machine::apply(Word Function, ArrayRef<Word> Arguments) {
  FunctionCallee Exact =
      codeAt(address(Function, MLClosure, 0), Arguments.size());
  Word Fits =
      CreateICmpEQ(load(Function, MLClosure, 1), getInt64(Arguments.size()));
  Words All(Arguments);
  All.push_back(Function);
  return call(
      {Exact.getFunctionType(),
       CreateSelect(Fits, Exact.getCallee(), slowApply(Arguments.size()))},
      All);
}

/// Gives the arguments one at a time.
Function *Machine::slowApply(unsigned Arguments) {
  return helper("apply" + Twine(Arguments), Arguments + 1,
                [&](ArrayRef<Word> All) {
                  if (Arguments == 1)
                    CreateRet(partialApplication(All[1], All[0]));
                  else
                    tailCall(apply(apply(All.back(), All[0]),
                                   All.drop_front().drop_back()));
                });
}

/// A closure over a function and its first argument.
Word Machine::partialApplication(Word Function, Word Argument) {
  SmallVector<Constant *> Codes(2, Constant::getNullValue(getPtrTy()));
  for (unsigned Arity = 2; Arity <= MaxArity; ++Arity)
    Codes.push_back(
        helper("partial" + Twine(Arity), Arity, [&](ArrayRef<Word> Rest) {
          Word Inner = load(Rest.back(), MLClosure, 2);
          Words All{load(Rest.back(), MLClosure, 3)};
          append_range(All, Rest.drop_back());
          All.push_back(Inner);
          tailCall(call(codeAt(address(Inner, MLClosure, 0), Arity), All));
        }));
  Word Table = CreateIntToPtr(constantObject(Codes, 0), getPtrTy());
  Word Arity = load(Function, MLClosure, 1);
  Word Code = CreateLoad(getPtrTy(), CreateGEP(getPtrTy(), Table, Arity));
  return allocate({Code, CreateSub(Arity, getInt64(1)), Function, Argument},
                  MLClosure, MLClosures);
}

Function *Machine::forceThunk() {
  Function *Running = helper("running", 1, [&](ArrayRef<Word>) {
    CreateRet(callRuntime("raise", string("CamlinternalLazy.Undefined")));
  });
  return helper("force", 1, [&](ArrayRef<Word> Thunk) {
    Word State = address(Thunk[0], MLThunk, 0);
    FunctionCallee Code = codeAt(State, 0);
    auto Run = [&] {
      CreateStore(Running, State);
      Word Result = call(Code, Thunk);
      CreateStore(Result, address(Thunk[0], MLThunk, 1));
      CreateStore(getInt64(0), State);
      return Result;
    };
    CreateRet(choose(
        CreateIsNull(Code.getCallee()),
        [&] { return load(Thunk[0], MLThunk, 1); }, Run, false));
  });
}

Word Machine::force(Word Value) {
  return choose(
      CreateICmpNE(CreateAnd(Value, MLKindMask), getInt64(MLThunk)),
      [&] { return Value; }, [&] { return call(forceThunk(), Value); }, false);
}

void Machine::raiseIf(Word Condition, const std::string &Exception) {
  BasicBlock *Raise = newBlock("raise"), *Fine = newBlock("fine");
  CreateCondBr(Condition, Raise, Fine);
  SetInsertPoint(Raise);
  callRuntime("raise", string(Exception));
  CreateUnreachable();
  SetInsertPoint(Fine);
}

Word Machine::relation(Op Operator, Word A, Word B) {
  static constexpr CmpInst::Predicate Predicates[] = {
      CmpInst::ICMP_EQ,  CmpInst::ICMP_NE,  CmpInst::ICMP_SLT,
      CmpInst::ICMP_SLE, CmpInst::ICMP_SGT, CmpInst::ICMP_SGE};
  return CreateICmp(Predicates[unsigned(Operator) - unsigned(Op::Eq)], A, B);
}

Word Machine::sign(Word A, Word B) {
  Word Above = primitive(Op::Gt, {A, B});
  return CreateSub(Above, primitive(Op::Lt, {A, B}));
}

Word Machine::primitive(Op Operator, ArrayRef<Word> Operands) {
  Word A = Operands.front(), B = Operands.back();
  auto Distance = [&] { return CreateAnd(CreateLShr(B, 1), 63); };
  switch (Operator) {
  case Op::Add:
    return CreateAdd(A, B);
  case Op::Sub:
    return CreateSub(A, B);
  case Op::Mul:
    return CreateMul(A, CreateAShr(B, 1));
  case Op::Div:
  case Op::Mod:
    // The divisor is even, so it is never the -1 that would overflow.
    if (auto *Known = dyn_cast<ConstantInt>(B); !Known || Known->isZero())
      raiseIf(CreateIsNull(B), "Division_by_zero");
    return Operator == Op::Div ? CreateShl(CreateSDiv(A, B), 1)
                               : CreateSRem(A, B);
  case Op::And:
    return CreateAnd(A, B);
  case Op::Or:
    return CreateOr(A, B);
  case Op::Xor:
    return CreateXor(A, B);
  case Op::Shl:
    return CreateShl(A, Distance());
  case Op::Lsr:
    return CreateAnd(CreateLShr(A, Distance()), ~uint64_t(1));
  case Op::Asr:
    return CreateAnd(CreateAShr(A, Distance()), ~uint64_t(1));
  case Op::Sign:
    return sign(A, B);
  case Op::Order:
  case Op::Compare:
    return choose(
        CreateIsNull(CreateAnd(CreateOr(A, B), 1)), [&] { return sign(A, B); },
        [&] { return callRuntime(nameOf(Operator), Operands); }, false);
  case Op::StringLength:
    return CreateShl(load(A, MLString, 0), 1);
  case Op::Concat:
    return callRuntime("concat", Operands);
  case Op::Force:
    return force(A);
  default:
    if (isRelation(Operator))
      return CreateShl(CreateZExt(relation(Operator, A, B), WordType), 1);
    return callRuntime(nameOf(Operator), Operands);
  }
}

} // namespace fixopt::ml
