// The state of instruction selection, which the files beside this one share.
//
// A value of LLVM's becomes a list of parts, one register each: an aggregate's
// fields in order, and a wide number's 64-bit limbs from the lowest up.
#ifndef FIXOPT_LIB_VLIW_SELECTION_SELECTOR_H
#define FIXOPT_LIB_VLIW_SELECTION_SELECTOR_H

#include "fixopt/VLIW/Selection.h"

#include "llvm/ADT/StringMap.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/IR/Module.h"

#include <map>

namespace fixopt {
class ControlFlow;
class PointsTo;
} // namespace fixopt

namespace fixopt::vliw {

using Parts = SmallVector<Operand, 2>;
using Analyses = llvm::AnalysisManager<llvm::Function>;
using FactsTable = DenseMap<const llvm::Instruction *, AccessFacts>;

/// What is known of each plain load and store.
FactsTable describeAccesses(llvm::Function &F, Analyses &AM,
                            const PointsTo &Pointers);

/// Whether a call of \p F runs the module's body, and not the library's.
bool runsOwnBody(const llvm::Function &F);

/// Symbols, constants and initialised data.
class Globals {
public:
  Globals(const llvm::Module &M, Program &Code)
      : M(M), Layout(M.getDataLayout()), Code(Code) {}

  Operand named(StringRef Name);
  /// The library's function, whatever the module means by that name.
  Operand inLibrary(StringRef Name);
  static StringRef nameOf(const llvm::GlobalValue &Global) {
    return llvm::GlobalValue::dropLLVMManglingEscape(Global.getName());
  }
  Operand addressOf(const llvm::GlobalValue &Global);
  /// A label's address is a small number that its function switches on.
  static int64_t labelOf(const llvm::BasicBlock &Label) {
    return Label.getNumber() + 1;
  }
  /// Of an integer or pointer that needs no code.
  std::optional<Operand> evaluate(const llvm::Constant *C, unsigned Depth = 0);
  Error define(const llvm::GlobalVariable &Variable);

private:
  bool
  write(const llvm::Constant *C, uint64_t Offset, Datum &Out,
        SmallVectorImpl<std::pair<const llvm::Constant *, uint64_t>> &Work);

  const llvm::Module &M;
  const llvm::DataLayout &Layout;
  Program &Code;
  llvm::StringMap<unsigned> Numbers;
  DenseMap<const llvm::GlobalValue *, unsigned> Unnamed;
};

class Selector {
public:
  Selector(llvm::Function &F, Analyses &AM, FactsTable Accesses,
           Globals &Symbols, const Machine &Target);
  Expected<Procedure> run();

private:
  struct Part {
    unsigned Bits;
    RegisterClass Class;
    uint64_t Offset;
    bool IsTruth = false;
  };
  using Shape = SmallVector<Part, 2>;
  struct Argument {
    Parts Value;
    llvm::Type *Type;
    /// Never in a register.
    bool IsVariadic = false;
    /// For a byval. If it is variadic, Value points to the Type that is passed.
    llvm::MaybeAlign CopyAlignment;
  };
  using BinaryOps = llvm::Instruction::BinaryOps;
  using Predicate = llvm::CmpInst::Predicate;

  static Operand imm(int64_t Value) { return Operand::immediate(Value); }

  // Values.cpp
  /// Records the first refusal. Selection goes on with zeros until the
  /// instruction ends.
  void refuse(const Twine &What);
  Shape shapeOf(llvm::Type *Type);
  void addShape(llvm::Type *Type, uint64_t Offset, Shape &Out, unsigned Depth);
  unsigned bitsOf(llvm::Type *Type) const;
  Parts partsOf(const llvm::Value *V);
  Operand operandOf(const llvm::Value *V) { return partsOf(V).front(); }
  Parts constantParts(const llvm::Constant *C);
  static Parts limbsOf(const llvm::APInt &Bits);
  Parts newParts(llvm::Type *Type);
  /// Whether \p Value has the parts, classes and extension that \p Type needs.
  bool fits(const Parts &Value, llvm::Type *Type);
  void append(Op O) { P.Blocks[Current].Ops.push_back(std::move(O)); }
  /// A pure operation, or the same one's earlier result.
  Operand emit(Opcode Code, ArrayRef<Operand> Uses, unsigned Width = 64,
               RegisterClass Class = Integer, unsigned Test = Eq);
  Operand add(Operand A, Operand B);
  /// Two operands with this sum.
  std::pair<Operand, Operand> addendsOf(Operand Sum);
  Parts selectAggregate(const llvm::Instruction &I);
  Parts selectVector(const llvm::Instruction &I);

  // Selector.cpp
  Parts select(const llvm::Instruction &I);
  void selectBlock(unsigned Index);
  void selectTerminator(const llvm::Instruction &I);
  unsigned newBlock(double Heat);
  void jump(unsigned To);
  void branch(Condition Test, Operand A, Operand B, unsigned Taken,
              unsigned Otherwise);
  void selectSwitch(const llvm::SwitchInst &Switch);
  using Case = std::pair<int64_t, unsigned>;
  void dispatch(Operand Key, ArrayRef<Case> Cases, unsigned Default);

  // Arithmetic.cpp
  Operand zeroExtend(Operand Value, unsigned Bits);
  Parts resize(Parts Value, unsigned From, unsigned To, bool IsSigned);
  Parts integerOp(BinaryOps Code, const Parts &A, const Parts &B,
                  unsigned Bits);
  Operand narrowOp(BinaryOps Code, Operand A, Operand B, unsigned Bits);
  Parts wideSum(bool Subtracts, const Parts &A, const Parts &B);
  Parts wideShift(BinaryOps Code, Parts A, unsigned Amount, unsigned Bits);
  static Condition conditionOf(Predicate Test);
  Operand compare(Predicate Test, Parts A, Parts B, unsigned Bits);
  Parts choose(Operand Test, const Parts &A, const Parts &B, llvm::Type *Type);
  Parts floatOp(BinaryOps Code, const Parts &A, const Parts &B,
                llvm::Type *Type);
  Operand compareFloats(Predicate Test, const Parts &A, const Parts &B,
                        llvm::Type *Type);
  /// Combines the limb that has the sign with the sign bit, or its complement.
  Parts changeSign(Opcode Code, Parts Value, llvm::Type *Type);
  Parts selectCast(const llvm::CastInst &Cast);
  Parts convertFloat(const llvm::CastInst &Cast, const Parts &Value);
  /// Leaves to the run-time library what the machine has no operation for.
  Parts softOp(StringRef Name, ArrayRef<Parts> Operands, llvm::Type *From,
               llvm::Type *To);

  // Memory.cpp
  Operand reserve(uint64_t Size, llvm::Align Alignment);
  Operand staticAddress(const llvm::AllocaInst &Alloca);
  Operand allocateDynamic(const llvm::AllocaInst &Alloca);
  Operand selectAddress(const llvm::GetElementPtrInst &Step);
  Operand loadPart(Operand Pointer, Part Piece, const AccessFacts &Facts);
  void storePart(Operand Pointer, Part Piece, Operand Value,
                 const AccessFacts &Facts);
  Parts load(Operand Pointer, llvm::Type *Type, const AccessFacts &Facts = {});
  void store(Operand Pointer, llvm::Type *Type, const Parts &Value,
             const AccessFacts &Facts = {});
  Parts selectLoad(const llvm::LoadInst &Load);
  void selectStore(const llvm::StoreInst &Store);
  Parts selectAtomic(const llvm::Instruction &I);
  void copyInline(Operand To, Operand From, uint64_t Size, bool MayOverlap,
                  bool IsVolatile = false);
  void copy(Operand To, Operand From, Operand Size, bool MayOverlap = false,
            bool IsVolatile = false);
  void fill(const llvm::MemSetInst &Fill);
  /// Facts for accesses that differ from each other only by their offsets.
  AccessFacts freshBase(bool IsVolatile = false);

  // Calls.cpp
  void selectEntry();
  void selectReturn(const llvm::ReturnInst &Return);
  Parts selectCall(const llvm::CallInst &Call);
  Parts selectAssembly(const llvm::CallInst &Call);
  Argument argumentOf(const llvm::CallInst &Call, unsigned Position,
                      bool IsVariadic, bool IsForLibrary);
  /// The variadic arguments follow the others on the stack, or with \p
  /// TakesList are passed as a va_list.
  Parts call(Operand Callee, ArrayRef<Argument> Arguments, llvm::Type *Result,
             bool TakesList = false);
  bool returnsInMemory(const Shape &Result) const;
  Operand passable(Operand Value, RegisterClass Class);
  Operand outgoing(uint64_t Bytes);

  // Variadic.cpp
  /// Builds a va_list above \p StackBytes of outgoing arguments, and adds to
  /// those what it takes.
  Operand buildList(ArrayRef<Argument> Arguments, uint64_t &StackBytes);
  void addScalars(const Argument &Whole, SmallVectorImpl<Argument> &Scalars);
  void storeVariadic(Operand Area, uint64_t Offset, const Argument &Given,
                     const AccessFacts &Facts);
  void copyList(Operand To, Operand From, StringRef Name);

  // Intrinsics.cpp
  Parts selectIntrinsic(const llvm::IntrinsicInst &Call);
  std::optional<Parts> integerIntrinsic(const llvm::IntrinsicInst &Call);
  std::optional<Parts> floatIntrinsic(const llvm::IntrinsicInst &Call);
  Parts checkedOp(const llvm::BinaryOpIntrinsic &Call);
  Parts funnelShift(const llvm::IntrinsicInst &Call);
  Operand testClass(const Parts &Value, llvm::Type *Type, unsigned Classes);
  Parts callMath(StringRef Name, ArrayRef<Argument> Arguments,
                 llvm::Type *Result);
  Parts splitFloat(StringRef Name, const llvm::IntrinsicInst &Call);

  llvm::Function &F;
  const ControlFlow &Flow;
  Globals &Symbols;
  const Machine &Target;
  const llvm::DataLayout &Layout;
  llvm::Type *Int64;
  FactsTable Accesses;

  Procedure P;
  unsigned Current = 0, ConstantDepth = 0, LastBase = UINT32_MAX;
  const llvm::Instruction *Selecting = nullptr;
  std::string Refusal;
  DenseMap<const llvm::Value *, Parts> Values;
  DenseMap<const llvm::AllocaInst *, Operand> Variables;
  /// In a variadic function, the address of its caller's va_list.
  Operand IncomingList;

  /// Since the last call or block boundary.
  std::map<std::pair<unsigned, SmallVector<Operand, 3>>, Operand> Available;
  struct Sum {
    Operand A, B;
    unsigned Block;
  };
  DenseMap<unsigned, Sum> Sums;
};

} // namespace fixopt::vliw

#endif
