// Tells a pragma from a compiler flag.
//
// Clang writes llvm.loop.unroll.disable both for `#pragma nounroll` and, on
// every loop of the file, for -O1 and -fno-unroll-loops. Nothing else in the IR
// records the flag. So the property is a pragma's if some other loop of the
// source is free to be unrolled, and the flag's otherwise.
#include "LoopProperties.h"

#include "fixopt/Analysis/Nest/Lifting.h"
#include "llvm/IR/Module.h"

using namespace llvm;

namespace fixopt {

static constexpr StringRef NoUnrolling = "llvm.loop.unroll.disable",
                           MustProgress = "llvm.loop.mustprogress";

static SmallVector<StringRef, 4> namesIn(const MDNode *Properties) {
  SmallVector<StringRef, 4> Names;
  if (!Properties || !Properties->getNumOperands())
    return Names;
  for (const MDOperand &Operand : drop_begin(Properties->operands()))
    if (auto *Property = dyn_cast_or_null<MDTuple>(Operand);
        Property && Property->getNumOperands())
      if (auto *Name = dyn_cast_or_null<MDString>(Property->getOperand(0)))
        Names.push_back(Name->getString());
  return Names;
}

bool hasMark(const NaturalLoop &Loop, StringRef Mark) {
  return is_contained(namesIn(Loop.metadata()), Mark);
}

static SmallVector<StringRef, 4> namesAtEndOf(const BasicBlock &Block) {
  return namesIn(Block.back().getMetadata(LLVMContext::MD_loop));
}

/// Whether \p Block ends a loop that clang left free to be unrolled, or one
/// that we have made of such loops.
static bool closesFreeLoop(const BasicBlock &Block) {
  SmallVector<StringRef, 4> Names = namesAtEndOf(Block);
  return is_contained(Names, MustProgress) &&
         none_of(Names, [](StringRef Name) {
           return Name.starts_with("llvm.loop.unroll.") &&
                  Name != "llvm.loop.unroll.runtime.disable";
         });
}

/// The search is repeated for each loop, so it must not cover a large module.
/// It ends once so many loops are marked that only the flag explains it. If it
/// runs out of blocks first, the answer is the one that protects the loop.
static bool mayHaveFreeLoop(const Function &Own) {
  unsigned BlocksLeft = 50'000, LoopsLeft = 100;
  auto Search = [&](const Function &F) {
    for (const BasicBlock &Block : F) {
      if (!LoopsLeft)
        break;
      if (!BlocksLeft-- || closesFreeLoop(Block))
        return true;
      LoopsLeft -= is_contained(namesAtEndOf(Block), NoUnrolling);
    }
    return false;
  };
  if (Search(Own))
    return true;
  for (const Function &Other : *Own.getParent()) {
    if (!LoopsLeft)
      break;
    if (&Other != &Own && Search(Other))
      return true;
  }
  return false;
}

static bool isUnrollingOnElsewhere(const NaturalLoop &Loop) {
  // Before C11 a free loop has no properties. Neither has one made of gotos, so
  // only the loops around and inside this one are believed.
  const ControlFlow &Flow = Loop.flow();
  auto IsFree = [&](unsigned Header) {
    NaturalLoop Other(Flow, Header);
    return (Other.latch() && closesFreeLoop(*Other.latch())) ||
           (!hasMark(Loop, MustProgress) && namesIn(Other.metadata()).empty());
  };
  unsigned Around = Flow.loops().parent(Loop.index());
  if ((Around != NoNode && IsFree(Around)) ||
      any_of(Loop.members(), [&](unsigned Member) {
        return Flow.loops().isHeader(Member) && IsFree(Member);
      }))
    return true;
  return mayHaveFreeLoop(*Loop.header()->getParent());
}

LoopRequest requestOf(const NaturalLoop &Loop) {
  SmallVector<StringRef, 4> Names = namesIn(Loop.metadata());
  if (is_contained(Names, "llvm.loop.isvectorized"))
    return LoopRequest::Finished;
  if (is_contained(Names, OptimizedMark))
    return LoopRequest::None;
  // What is not known to be a note of clang's or LLVM's own is a pragma's.
  if (any_of(Names, [](StringRef Name) {
        return Name != NoUnrolling && Name != MustProgress &&
               Name.consume_front("llvm.loop.") && Name != "peeled.count" &&
               !Name.starts_with("unswitch") && Name != "estimated_trip_count";
      }))
    return LoopRequest::Pragma;
  if (!is_contained(Names, NoUnrolling))
    return LoopRequest::None;
  return isUnrollingOnElsewhere(Loop) ? LoopRequest::Pragma
                                      : LoopRequest::NoUnrolling;
}

} // namespace fixopt
