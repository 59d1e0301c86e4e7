// The instructions that make and use values, as Representation.h lays them out.
#ifndef FIXOPT_FUNCTIONAL_MACHINE_H
#define FIXOPT_FUNCTIONAL_MACHINE_H

#include "fixopt/Functional/Core.h"
#include "fixopt/Functional/Representation.h"
#include "llvm/IR/IRBuilder.h"

namespace fixopt::ml {

using Word = llvm::Value *;
using Words = SmallVector<Word, 4>;

class Machine : public llvm::IRBuilder<> {
public:
  /// No closure may have more than \p MaxArity parameters.
  Machine(llvm::Module &M, unsigned MaxArity, bool Counts);

  llvm::IntegerType *const WordType;

  llvm::ConstantInt *integer(int64_t Value) {
    return getInt64(uint64_t(Value) << 1);
  }
  llvm::BasicBlock *newBlock(const Twine &Name);
  /// An internal function of words, which can make tail calls.
  llvm::Function *newFunction(const Twine &Name, unsigned Params,
                              unsigned Results = 1);
  llvm::CallInst *call(llvm::FunctionCallee Callee, ArrayRef<Word> Arguments);
  void tailCall(llvm::CallInst *Call);

  Word string(const std::string &Text);
  /// A constant if all fields are, unless one is null: that is left as a hole.
  Word construct(const Constructor *Con, ArrayRef<Word> Fields);
  Word fieldAddress(Word Data, const Constructor *Con, unsigned Index);
  Word field(Word Data, const Constructor *Con, unsigned Index) {
    return CreateLoad(WordType, fieldAddress(Data, Con, Index));
  }
  /// The header of an object of kind MLTagged.
  Word header(Word Data) { return load(Data, MLTagged, 0); }
  llvm::ConstantInt *headerOf(const Constructor *Con);

  /// The code takes the closure after its parameters.
  Word staticClosure(llvm::Function *Code);
  /// Makes a thunk of code without parameters. Captures are set afterwards.
  Word closure(llvm::Function *Code, unsigned Captures);
  Word captureAddress(Word Closure, bool IsThunk, unsigned Index) {
    return address(Closure, IsThunk ? MLThunk : MLClosure, 2 + Index);
  }
  /// Applies any function to any number of arguments.
  llvm::CallInst *apply(Word Function, ArrayRef<Word> Arguments);

  Word primitive(Op Operator, ArrayRef<Word> Operands);
  /// The result has one bit.
  Word relation(Op Operator, Word A, Word B);
  /// Ends the program if \p Condition holds.
  void raiseIf(Word Condition, const std::string &Exception);

private:
  Word address(Word Object, unsigned Kind, unsigned Index);
  Word load(Word Object, unsigned Kind, unsigned Index) {
    return CreateLoad(WordType, address(Object, Kind, Index));
  }
  llvm::Constant *constantObject(ArrayRef<llvm::Constant *> Parts,
                                 unsigned Kind);
  /// Null contents are stored as zero.
  Word allocate(ArrayRef<Word> Contents, unsigned Kind, MLCounter Counter);
  Word takeFromFreeList(unsigned Granules);
  /// \p Usual if \p Condition holds, and else what \p Otherwise computes.
  Word choose(Word Condition, function_ref<Word()> Usual,
              function_ref<Word()> Otherwise, bool IsLikely);
  llvm::CallInst *callRuntime(StringRef Name, ArrayRef<Word> Arguments);
  /// Defines a helper function on first use.
  llvm::Function *helper(const Twine &Name, unsigned Params,
                         function_ref<void(ArrayRef<Word>)> Define);
  llvm::FunctionCallee codeAt(Word Address, unsigned Params);
  llvm::Function *slowApply(unsigned Arguments);
  Word partialApplication(Word Function, Word Argument);
  llvm::Function *forceThunk();
  Word force(Word Value);
  Word sign(Word A, Word B);

  llvm::Module &M;
  unsigned MaxArity;
  bool Counts;
  std::map<std::string, llvm::Constant *> Strings;
  DenseMap<llvm::Function *, llvm::Constant *> StaticClosures;
};

} // namespace fixopt::ml

#endif
