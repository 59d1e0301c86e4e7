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

namespace {

class Expander {
public:
  explicit Expander(Nest &N) : N(N) {}

  void findScalars(ArrayRef<ScheduleNode> Nodes) {
    for (const ScheduleNode &Node : Nodes) {
      findScalars(Node.Children);
      Scalars.insert_range(Node.Expanded);
    }
  }

  /// The longest strips for which all arrays fit together. Tiles and jammed
  /// groups are powers of two as well, so that none straddles two strips.
  int64_t chooseStrip() {
    constexpr uint64_t Longest = 1 << 20;
    uint64_t Bytes = 0;
    for (unsigned Scalar : Scalars)
      Bytes += sizeOf(Scalar);
    uint64_t Room =
        StackBudget::transientBytes() / std::max<uint64_t>(Bytes, 1);
    return Strip = bit_floor(std::min(Room, Longest));
  }

  void expandIn(std::vector<ScheduleNode> &Nodes) {
    for (ScheduleNode &Node : std::exchange(Nodes, {})) {
      bool IsLoop = Node.Expanded.empty() || expand(Node);
      expandIn(Node.Children);
      if (IsLoop)
        Nodes.push_back(std::move(Node));
      else
        std::move(Node.Children.begin(), Node.Children.end(),
                  std::back_inserter(Nodes));
    }
  }

  SetVector<unsigned, SmallVector<unsigned>> Scalars;

private:
  int64_t sizeOf(unsigned Scalar) const {
    return N.First->getDataLayout()
        .getTypeAllocSize(N.Arrays[Scalar].Type)
        .getFixedValue();
  }

  /// The first and the last value of a counter in some statements, if those are
  /// constants that rest on nothing.
  std::optional<std::pair<int64_t, int64_t>>
  constantRange(ArrayRef<unsigned> Members, unsigned Counter) const {
    auto IsFixed = [](const std::optional<Nest::Bound> &End) {
      return End && End->Value.asConstant() &&
             End->Given.Inequalities.empty() && End->Given.Ranges.empty();
    };
    int64_t First = INT64_MAX, Last = INT64_MIN;
    for (unsigned Member : Members) {
      const Nest::Statement &S = N.Statements[Member];
      std::optional<Nest::Bound> Low = N.least(Polynomial::symbol(Counter), S),
                                 High =
                                     N.greatest(Polynomial::symbol(Counter), S);
      if (!IsFixed(Low) || !IsFixed(High))
        return std::nullopt;
      First = std::min(First, Low->Value.constantTerm());
      Last = std::max(Last, High->Value.constantTerm());
    }
    return std::pair(First, std::max(First, Last));
  }

  /// Returns whether \p Node has become a loop. A short loop is one strip.
  bool expand(ScheduleNode &Node) {
    SmallVector<unsigned> Members;
    collectStatements(Node, Members);
    auto Range = constantRange(Members, Node.Counter);
    bool IsShort = Range && Range->second - Range->first < Strip;
    Polynomial Element = Polynomial::symbol(Node.Counter);
    if (IsShort) {
      Element = Element - Range->first;
    } else {
      Node.Counter = N.addCounter({});
      Element = Element - Polynomial::symbol(Node.Counter) * Strip;
      for (unsigned Member : Members) {
        Nest::Statement &S = N.Statements[Member];
        S.Counters.push_back(Node.Counter);
        S.Domain.append({Element, Polynomial(Strip - 1) - Element});
      }
    }
    for (unsigned Scalar : std::exchange(Node.Expanded, {})) {
      // The array of a node further out serves this one too.
      if (!N.Arrays[Scalar].isScalar())
        continue;
      N.Arrays[Scalar].Length =
          IsShort ? Range->second - Range->first + 1 : Strip;
      N.Arrays[Scalar].IsWritten = true;
      N.forEachAccess(Scalar, [&](Nest::Access &Cell) {
        Cell.Size = sizeOf(Scalar);
        Cell.Offset = Element * Cell.Size;
        Cell.Subscripts = {Cell.Offset};
      });
    }
    return !IsShort;
  }

  Nest &N;
  int64_t Strip = 0;
};

} // namespace

std::optional<SmallVector<unsigned>> expandScalars(Nest &N, Schedule &Order,
                                                   int64_t MinStrip) {
  Expander Expansion(N);
  Expansion.findScalars(Order.Roots);
  if (!Expansion.Scalars.empty()) {
    if (Expansion.chooseStrip() < MinStrip)
      return std::nullopt;
    Expansion.expandIn(Order.Roots);
  }
  return Expansion.Scalars.takeVector();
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
