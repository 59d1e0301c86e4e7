// What the interprocedural constant analyses know of a module before solving.
#ifndef FIXOPT_ANALYSIS_INTERPROCEDURAL_PROGRAMMODEL_H
#define FIXOPT_ANALYSIS_INTERPROCEDURAL_PROGRAMMODEL_H

#include "fixopt/Analysis/Interprocedural/CallGraph.h"
#include "fixopt/Analysis/Value/Constants.h"

#include <deque>

namespace fixopt {

/// Internal globals whose address is not taken act as further parameters and
/// results. A *port* of a function is a parameter or its result, or such a
/// global.
class ProgramModel {
public:
  using GlobalMask = uint64_t;
  static constexpr unsigned MaxGlobals = 64;

  /// Where a global's value comes from. With none of these, it is anyTime().
  struct Origin {
    llvm::StoreInst *Store = nullptr;
    /// An index into the procedure's Calls.
    unsigned Call = NoNode;
    bool IsBlockStart = false;
  };

  struct Procedure {
    explicit Procedure(llvm::Function &F)
        : F(F), Flow(F), Slots(Flow),
          Graph(Flow, Slots, ConstantDomain::tracks), Writers(Flow.size()) {}

    llvm::Function &F;
    ControlFlow Flow;
    SlotValues Slots;
    ValueGraph Graph;
    /// Whether it can be entered other than by direct calls in this module.
    bool IsOpen = true;
    /// With all that it calls.
    GlobalMask Written = 0, Read = 0;
    SmallVector<llvm::CallBase *, 2> Calls;
    SmallVector<llvm::LoadInst *, 0> GlobalLoads;
    struct Writer {
      llvm::Instruction *At;
      GlobalMask Mask;
      Origin From;
    };
    /// By block: the instructions that may write globals.
    std::vector<SmallVector<Writer, 0>> Writers;
  };

  explicit ProgramModel(llvm::Module &M);

  const std::deque<Procedure> &procedures() const { return Procedures; }
  /// The procedure that \p Call is sure to enter, or NoNode.
  unsigned calleeOf(const llvm::CallBase &Call) const;

  ArrayRef<llvm::GlobalVariable *> globals() const { return Globals; }
  /// The global that \p I loads, or NoNode.
  unsigned globalLoadedBy(const llvm::Instruction &I) const;
  /// What a global can hold at any time.
  ConstantValue anyTime(unsigned Global) const { return AnyTime[Global]; }

  /// A global's origin just before \p Limit, or with null at the end of the
  /// block.
  Origin originOf(const Procedure &P, unsigned Block, unsigned Global,
                  const llvm::Instruction *Limit) const;

  /// Ports below MaxGlobals are globals; the result is the first after them.
  static constexpr unsigned ResultPort = MaxGlobals,
                            FirstParameterPort = MaxGlobals + 1;

private:
  void findGlobals(llvm::Module &M,
                   const llvm::SmallPtrSetImpl<const llvm::Value *> &Obscure);
  GlobalMask writtenBy(const llvm::Instruction &I) const;
  void findMasks();

  CallGraph Graph;
  std::deque<Procedure> Procedures;
  std::vector<llvm::GlobalVariable *> Globals;
  std::vector<ConstantValue> AnyTime;
  DenseMap<const llvm::Value *, unsigned> GlobalNumbers;
};

} // namespace fixopt

#endif
