#include "ScalarExpansion.h"

#include "Analysis/Semantics/StackBudget.h"
#include "fixopt/Analysis/Nest/Lifting.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/IR/Module.h"

using namespace llvm;

namespace fixopt {

static constexpr StringRef ExpansionMark = "fixopt.expanded";

/// Whether something with an effect is sure to follow \p I, within a few
/// blocks.
static bool isFollowedByEffect(const Instruction &I) {
  const BasicBlock *Block = I.getParent();
  for (unsigned Count = 0; Block && Count < 4;
       ++Count, Block = Block->getUniqueSuccessor())
    if (std::any_of(Count ? Block->begin() : std::next(I.getIterator()),
                    Block->end(), [](const Instruction &Later) {
                      return Later.mayHaveSideEffects() &&
                             !isa<IntrinsicInst>(Later);
                    }))
      return true;
  return false;
}

/// Whether tail-recursion elimination might turn \p Call into a jump. Its
/// result may first go into an accumulator, as in `return n + f(n - 1)`.
static bool mayBeTailRecursion(const CallInst &Call) {
  auto Leaves = IsaPred<ReturnInst, PHINode, SelectInst>;
  return Call.getCalledOperand() == Call.getFunction() &&
         !isFollowedByEffect(Call) && all_of(Call.users(), [&](const User *U) {
           return Leaves(U) || (cast<Instruction>(U)->isAssociative() &&
                                all_of(U->users(), Leaves));
         });
}

bool mayAllocateWhileRunning(const Function &F) {
  // Other back ends, such as BPF's, reject a frame of variable size.
  const Triple &Target = F.getParent()->getTargetTriple();
  if (!(Target.isX86() || Target.isAArch64() || Target.isARM() ||
        Target.isThumb() || Target.isRISCV() || Target.isPPC() ||
        Target.isSystemZ() || Target.isLoongArch() || Target.isMIPS() ||
        Target.isWasm() || Target.getArch() == Triple::UnknownArch))
    return false;
  // LLVM makes no loop of a recursion whose frame has a variable size, and the
  // program may count on that loop to fit its stack.
  return none_of(instructions(F), [](const Instruction &I) {
    return isa<CallInst>(I) && mayBeTailRecursion(cast<CallInst>(I));
  });
}

bool mayRunWithExpansions(const NaturalLoop &Loop) {
  return hasMark(Loop, OptimizedMark) &&
         any_of(instructions(Loop.header()->getParent()),
                [](const Instruction &I) {
                  return isa<AllocaInst>(I) && I.hasMetadata(ExpansionMark);
                });
}

bool callsNothing(const Nest &N) {
  return none_of(N.Expressions, [](const Nest::Expression &E) {
    return E.What == Nest::Expression::Operation && isa<CallBase>(E.V) &&
           !isa<IntrinsicInst>(E.V);
  });
}

int64_t elementBytesOf(const Nest &N, unsigned Scalar) {
  return N.First->getDataLayout()
      .getTypeAllocSize(N.Arrays[Scalar].Type)
      .getFixedValue();
}

static void findExpansions(ScheduleTree &Node,
                           SmallVectorImpl<ScheduleTree *> &Found) {
  if (!Node.Expanded.empty())
    Found.push_back(&Node);
  for (ScheduleTree &Child : Node.Children)
    findExpansions(Child, Found);
}

/// The first and the last value of a band's only row, if those are constants
/// that rest on nothing.
static std::optional<std::pair<int64_t, int64_t>>
constantRange(const Nest &N, const ScheduleTree &Node) {
  auto IsFixed = [](const std::optional<Nest::Bound> &End) {
    return End && End->Value.asConstant() && End->Given.Inequalities.empty() &&
           End->Given.Ranges.empty();
  };
  SmallVector<unsigned> Members;
  Node.collectStatements(Members);
  int64_t First = INT64_MAX, Last = INT64_MIN;
  for (unsigned Member : Members) {
    const Polynomial &Row = Node.Band.front().Of[Member];
    std::optional<Nest::Bound> Low = N.least(Row, N.Statements[Member]),
                               High = N.greatest(Row, N.Statements[Member]);
    if (!IsFixed(Low) || !IsFixed(High))
      return std::nullopt;
    First = std::min(First, Low->Value.constantTerm());
    Last = std::max(Last, High->Value.constantTerm());
  }
  return std::pair(First, std::max(First, Last));
}

std::optional<SmallVector<unsigned>>
chooseStrips(const Nest &N, ScheduleTree &Order, int64_t MinStrip) {
  SmallVector<ScheduleTree *> Bands;
  findExpansions(Order, Bands);
  SetVector<unsigned, SmallVector<unsigned>> Scalars;
  uint64_t Bytes = 0;
  // The array of a band further out serves those inside it too.
  for (ScheduleTree *Node : Bands)
    erase_if(Node->Expanded,
             [&](unsigned Scalar) { return !Scalars.insert(Scalar); });
  for (unsigned Scalar : Scalars)
    Bytes += elementBytesOf(N, Scalar);

  // The longest strips for which all arrays fit together. Tiles and jammed
  // groups are powers of two as well, so that none straddles two strips.
  constexpr uint64_t Longest = 1 << 20;
  int64_t Strip = bit_floor(std::min(
      StackBudget::transientBytes() / std::max<uint64_t>(Bytes, 1), Longest));
  if (!Bands.empty() && Strip < MinStrip)
    return std::nullopt;
  for (ScheduleTree *Node : Bands) {
    ScheduleRow &Row = Node->Band.front();
    Row.Tile = Strip;
    // A short loop is one strip.
    if (auto Range = constantRange(N, *Node);
        Range && Range->second - Range->first < Strip) {
      Row.Tile = std::max<int64_t>(2, Range->second - Range->first + 1);
      for (Polynomial &Own : Row.Of)
        Own = Own - Range->first;
    }
  }
  return Scalars.takeVector();
}

Value *allocateExpansion(const Nest::Array &Array, Value *Stack,
                         IRBuilderBase &Builder) {
  assert(Array.Length && Array.Length->asConstant().value_or(0) > 0 &&
         "an expanded scalar has a fixed number of elements");
  // An allocation of constant size becomes part of the frame as soon as its
  // block is merged with the entry block, which happens once the tests before
  // it are folded. It would then stay while callees run, in each level of a
  // recursion. So the count depends on a test that LLVM cannot fold, and that
  // adds nothing wherever the saved state is the stack pointer.
  Value *Count = Builder.CreateAdd(
      Builder.CreateZExt(Builder.CreateIsNull(Stack), Builder.getInt32Ty()),
      Builder.getInt32(Array.Length->constantTerm()));
  AllocaInst *Memory = Builder.CreateAlloca(Array.Type, Count, "expanded");
  Memory->setMetadata(ExpansionMark, MDNode::get(Builder.getContext(), {}));
  return Memory;
}

} // namespace fixopt
