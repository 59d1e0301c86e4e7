// The walk over a module that writes down its pointer constraints.
//
// Pointers are *tracked*: each has a node. All other bits are *numbers*. Two
// rules keep the result true however an address travels:
//
// 1. When any bit of an address becomes a number, its object escapes.
// 2. When a number becomes any bit of a pointer, that pointer is unknown, which
//    covers every object that has escaped.
//
// Memory has no types, so both rules apply to every access. Reading a cell as a
// number lets out what it may point to, and writing a number makes it unknown.
#ifndef FIXOPT_LIB_ANALYSIS_POINTER_EXTRACTION_H
#define FIXOPT_LIB_ANALYSIS_POINTER_EXTRACTION_H

#include "Analysis/Semantics/Behaviour.h"
#include "fixopt/Analysis/Pointer/Constraints.h"
#include "fixopt/Analysis/Pointer/Wrappers.h"
#include "fixopt/Analysis/Value/Intervals.h"

#include "llvm/IR/Module.h"
#include "llvm/IR/Operator.h"

namespace fixopt {

void linkSignatures(const PointerSignature &Caller,
                    const PointerSignature &Callee,
                    PointerConstraints::CopyHandler AddCopy);

/// Whether values of this type have a pointer in them.
bool holdsPointer(const llvm::Type *T);

class Extractor {
public:
  Extractor(llvm::Module &M, bool BoundIndices)
      : M(M), Layout(M.getDataLayout()), Constants(M),
        BoundIndices(BoundIndices) {}
  PointerConstraints run();

private:
  static constexpr unsigned UnknownNode = PointerConstraints::UnknownNode,
                            EscapeNode = PointerConstraints::EscapeNode,
                            NullNode = PointerConstraints::NullNode;

  // Nodes and single constraints, in Extraction.cpp.
  unsigned newNode() { return Out.NodeCount++; }
  /// NoNode for a number.
  unsigned nodeOf(const llvm::Value *V);
  /// For any value that goes to memory or becomes a pointer.
  unsigned storedNode(const llvm::Value *V);
  unsigned addObject(MemoryObject::Kind What, llvm::Value &Site,
                     std::optional<uint64_t> Size);
  void addCopy(unsigned To, unsigned From);
  /// The node's targets escape, and it may point to anything that has.
  void giveUpOn(unsigned Node);
  void addLoad(unsigned To, unsigned Pointer, int64_t Offset, int64_t Size);
  void addStore(unsigned Pointer, unsigned From, int64_t Offset, int64_t Size);
  /// A write that may replace only a part of a pointer.
  void addPartialStore(unsigned Pointer, int64_t Offset, int64_t Size);
  void addAnyShift(unsigned To, unsigned From);
  void addTransfer(unsigned Destination, unsigned Source,
                   std::optional<uint64_t> Size);
  int64_t sizeOf(llvm::Type *Type) const;

  // Instructions, in Extraction.cpp.
  void addFunction(llvm::Function &F);
  void addInstruction(llvm::Instruction &I);
  void addAddress(const llvm::GEPOperator &Step, unsigned Node);
  void addAccess(unsigned Pointer, llvm::Type *Type, int64_t Offset,
                 unsigned Carrier, bool IsLoad);
  bool carriesAddress(const llvm::Value *V) const;
  void followInteger(const llvm::Instruction &I);

  // In GlobalExtraction.cpp.
  void declareFunction(llvm::Function &F);
  void declareVariable(llvm::GlobalVariable &G);
  void declareGlobals();
  void giveUpOnDuplicatedStatics();
  void addInitializer(unsigned Pointer, const llvm::Constant &C,
                      int64_t Offset);
  void addConstant(const llvm::Constant &C, unsigned Node);

  // In CallExtraction.cpp.
  void addCall(llvm::CallBase &Call);
  void addLibraryCall(llvm::CallBase &Call);
  void addFill(llvm::CallBase &Call, const LibraryFunction &Model,
               unsigned Pointer);

  llvm::Module &M;
  const llvm::DataLayout &Layout;
  ConstantClassifier Constants;
  bool BoundIndices;
  PointerConstraints Out;
  DenseMap<const llvm::Value *, unsigned> Nodes, SignatureOf;
  std::vector<std::pair<const llvm::Constant *, unsigned>> PendingConstants;
  AllocationWrappers Wrappers;
  // Of the current function, once an index needs them.
  std::optional<ControlFlow> Flow;
  std::optional<Intervals> Ranges;
};

} // namespace fixopt

#endif
