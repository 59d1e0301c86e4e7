#include "fixopt/Analysis/Interprocedural/ProgramIntervals.h"

#include "Analysis/Semantics/ReturnsTwice.h"
#include "StoredRanges.h"
#include "llvm/IR/InstIterator.h"

using namespace llvm;

namespace fixopt {

static cl::opt<unsigned>
    MaxRounds("fixopt-interval-rounds", cl::init(3),
              cl::desc("Rounds in which intervals travel between functions"));

class ProgramIntervals::Solver {
public:
  Solver(ProgramIntervals &Out, const CallGraph &Graph, const PointsTo &Facts)
      : Out(Out), Graph(Graph), Facts(Facts), Memory(Graph, Facts),
        States(Graph.functions().size()) {
    for (Function *F : Graph.functions())
      findInputs(*F);
  }

  void run() {
    std::vector<Function *> Order = Graph.topDown();
    for (unsigned Round = 0; Round < MaxRounds; ++Round) {
      bool Changed = false;
      for (Function *F : Order) {
        State &Own = States[Graph.index(F)];
        if (updateInputs(*F, Own) || Round == 0)
          Changed |= updateOutputs(*F, Own);
      }
      if (!Changed)
        return;
    }
    for (Function *F : Order)
      updateInputs(*F, States[Graph.index(F)]);
  }

private:
  /// Values that others supply: the union of some operands, and constants.
  struct Channel {
    Interval Constants;
    SmallVector<const Use *, 2> Operands;
    /// The union, as of so many changes to any operand.
    Interval Total;
    uint64_t Version = 0;
  };
  struct State {
    SmallVector<std::pair<const Value *, Channel *>, 0> Inputs;
    SmallVector<const Use *, 0> Outputs;
  };

  void supply(Channel &To, const Use &Operand) {
    if (const auto *Number = dyn_cast<ConstantInt>(Operand)) {
      To.Constants = To.Constants.unite(Interval::of(Number->getValue()));
      return;
    }
    // Solving a whole function just to hear that is a waste.
    if (isa<Constant, PtrToIntInst, FPToSIInst, FPToUIInst, ExtractValueInst>(
            Operand)) {
      To.Constants = IntervalDomain::unknown(Operand->getType());
      return;
    }
    To.Operands.push_back(&Operand);
    if (Supplied
            .try_emplace(&Operand, IntervalDomain::unknown(Operand->getType()))
            .second)
      States[Graph.index(cast<Instruction>(Operand.getUser())->getFunction())]
          .Outputs.push_back(&Operand);
  }

  Channel *channelFor(const void *Key, function_ref<void(Channel &)> Fill) {
    auto [It, IsNew] = Channels.try_emplace(Key);
    if (IsNew)
      Fill(It->second);
    return &It->second;
  }

  Channel *channelOf(Instruction &I) {
    if (auto *Load = dyn_cast<LoadInst>(&I)) {
      const StoredRanges::Sources *Found = Memory.sourcesOf(*Load);
      return !Found ? nullptr : channelFor(Found, [&](Channel &New) {
        New.Constants = Found->Constants;
        for (StoreInst *Store : Found->Stores)
          // Moving values about within the same memory adds none.
          if (auto *Moved = dyn_cast<LoadInst>(Store->getValueOperand());
              !Moved || Memory.sourcesOf(*Moved) != Found)
            supply(New, Store->getOperandUse(0));
      });
    }
    auto *Call = dyn_cast<CallBase>(&I);
    if (!Call || !seesResultsOf(*Call))
      return nullptr;
    Function *Callee = Call->getCalledFunction();
    return channelFor(Callee, [&](Channel &New) {
      for (BasicBlock &Block : *Callee)
        if (isa<ReturnInst>(Block.back()))
          supply(New, Block.back().getOperandUse(0));
    });
  }

  void findInputs(Function &F) {
    auto &Inputs = States[Graph.index(&F)].Inputs;
    // Assembly may call it by name, which lets it escape.
    unsigned Object = Facts.objectAt(&F);
    bool KnowsCallers =
        hasOnlyKnownCallers(F) && Object != NoNode && !Facts.hasEscaped(Object);
    for (Argument &Parameter : F.args())
      if (KnowsCallers && IntervalDomain::tracks(Parameter.getType()))
        Inputs.emplace_back(
            &Parameter, channelFor(&Parameter, [&](Channel &New) {
              for (User *Call : F.users())
                if (Call->getOperand(Parameter.getArgNo()) != &Parameter)
                  supply(New, Call->getOperandUse(Parameter.getArgNo()));
            }));
    for (Instruction &I : instructions(F))
      if (Channel *From =
              IntervalDomain::tracks(I.getType()) ? channelOf(I) : nullptr)
        Inputs.emplace_back(&I, From);
  }

  bool updateInputs(const Function &F, State &Own) {
    bool Changed = false;
    for (auto [V, From] : Own.Inputs) {
      if (std::exchange(From->Version, Version) != Version) {
        From->Total = From->Constants;
        for (const Use *Operand : From->Operands)
          if ((From->Total = From->Total.unite(Supplied.at(Operand))).isFull())
            break;
      }
      // With no source at all, what is read is undefined rather than
      // impossible.
      Interval Better = From->Total.intersect(Out.of(*V));
      if (Better.isEmpty() || Better == Out.of(*V))
        continue;
      Out.Known[V] = Better;
      Out.Helped.insert(&F);
      Changed = true;
    }
    return Changed;
  }

  bool updateOutputs(Function &F, const State &Own) {
    // After a second return, a variable may hold a later value than it seems
    // to.
    if (Own.Outputs.empty() || mayResumeTwice(F))
      return false;
    ControlFlow Flow(F);
    Intervals Ranges(Flow, Out.domain());
    bool Changed = false;
    for (const Use *Operand : Own.Outputs) {
      unsigned Block = Flow.index(*cast<Instruction>(Operand->getUser()));
      Interval Better = Block != NoNode && Ranges.reaches(Block)
                            ? Ranges.atUse(*Operand)
                            : Interval();
      Changed |= descend(IntervalLattice(), Supplied[Operand], Better);
    }
    Version += Changed;
    return Changed;
  }

  ProgramIntervals &Out;
  const CallGraph &Graph;
  const PointsTo &Facts;
  StoredRanges Memory;
  std::vector<State> States;
  std::map<const void *, Channel> Channels;
  DenseMap<const Use *, Interval> Supplied;
  uint64_t Version = 1;
};

ProgramIntervals::ProgramIntervals(const CallGraph &Graph,
                                   const PointsTo &Facts) {
  Solver(*this, Graph, Facts).run();
}

} // namespace fixopt
