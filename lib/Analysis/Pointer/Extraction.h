// The walk over a module that writes down its pointer constraints.
#ifndef FIXOPT_LIB_ANALYSIS_POINTER_EXTRACTION_H
#define FIXOPT_LIB_ANALYSIS_POINTER_EXTRACTION_H

#include "fixopt/Analysis/Pointer/Constraints.h"
#include "fixopt/Analysis/Pointer/Library.h"
#include "fixopt/Analysis/Pointer/Wrappers.h"
#include "fixopt/Analysis/Value/Intervals.h"

#include "llvm/IR/Module.h"
#include "llvm/IR/Operator.h"

namespace fixopt {

void linkSignatures(const PointerSignature &Caller,
                    const PointerSignature &Callee,
                    PointerConstraints::CopyHandler AddCopy);

class Extractor {
public:
  Extractor(llvm::Module &M, bool BoundIndices)
      : M(M), Layout(M.getDataLayout()), BoundIndices(BoundIndices) {}
  PointerConstraints run();

private:
  static constexpr unsigned UnknownNode = PointerConstraints::UnknownNode,
                            EscapeNode = PointerConstraints::EscapeNode,
                            NullNode = PointerConstraints::NullNode;

  unsigned newNode() { return Out.NodeCount++; }
  /// NoNode for a value that holds no pointer.
  unsigned nodeOf(const llvm::Value *V);
  /// For any value that goes to memory. NoNode if it cannot be an address.
  unsigned storedNode(const llvm::Value *V);
  unsigned addObject(MemoryObject::Kind What, llvm::Value &Site,
                     std::optional<uint64_t> Size);
  void addCopy(unsigned To, unsigned From);
  void addLoad(unsigned To, unsigned Pointer, int64_t Offset, int64_t Size);
  void addStore(unsigned Pointer, unsigned From, int64_t Offset, int64_t Size);
  void addAnyShift(unsigned To, unsigned From);
  void addTransfer(unsigned Destination, unsigned Source,
                   std::optional<uint64_t> Size);
  int64_t sizeOf(llvm::Type *Type) const;

  void declareGlobals();
  void addInitializer(unsigned Pointer, const llvm::Constant &C,
                      int64_t Offset);
  void addConstant(const llvm::Constant &C, unsigned Node);
  void addFunction(llvm::Function &F);
  void addInstruction(llvm::Instruction &I);
  void addAddress(const llvm::GEPOperator &Step, unsigned Node);
  void addAccess(unsigned Pointer, llvm::Type *Type, int64_t Offset,
                 unsigned Carrier, bool IsLoad);
  bool carriesAddress(const llvm::Value *V) const;

  void addCall(llvm::CallBase &Call);
  void addLibraryCall(llvm::CallBase &Call, const LibraryFunction &Model);
  bool addIntrinsic(llvm::CallBase &Call);

  llvm::Module &M;
  const llvm::DataLayout &Layout;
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
