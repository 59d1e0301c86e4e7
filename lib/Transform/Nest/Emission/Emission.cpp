// The loops and statements of a new nest. Scalars and held cells get stack
// slots.
#include "Emission.h"

#include "Rounding.h"
#include "ScalarExpansion.h"
#include "fixopt/Analysis/Nest/Dependences.h"
#include "fixopt/Analysis/Nest/Lifting.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/MDBuilder.h"
#include "llvm/IR/Module.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;

namespace fixopt {
namespace {

using Access = Nest::Access;
using Expression = Nest::Expression;

/// Whether some bytes of an array are written under one type tag and accessed
/// under another, as in a conversion in place. With the tags, LLVM could undo
/// the order that the new loops have kept.
bool changesType(const Nest &N, unsigned Array) {
  auto TagOf = [](const Access &Cell) {
    return Cell.Origin ? Cell.Origin->getMetadata(LLVMContext::MD_tbaa)
                       : nullptr;
  };
  for (const Nest::Statement &Writer : N.Statements)
    if (Writer.Target.Array == Array && TagOf(Writer.Target))
      for (const Nest::Statement &S : N.Statements)
        for (const Access *Cell : N.accessesOf(S))
          if (TagOf(*Cell) && TagOf(*Cell) != TagOf(Writer.Target) &&
              mayMeet(N, Writer.Target, Writer, *Cell, S, /*SharedLoops=*/0))
            return true;
  return false;
}

/// Whether some access of an innermost loop steps by more than a small struct.
bool jumpsThroughMemory(const Nest &N, const LoopCode &Loop) {
  return any_of(Loop.Body, [&](const LoopCode &Part) {
    return any_of(N.accessesOf(Part.unguarded().Run), [&](const Access *Cell) {
      std::optional<int64_t> Step =
          Cell->Offset.coefficientOf(Loop.Counter).asConstant();
      return !Step || std::abs(*Step) > 8 * Cell->Size;
    });
  });
}

class Emitter {
public:
  Emitter(NestValues &Values, const EmissionOptions &Options, BasicBlock &Next)
      : Values(Values), N(Values.N), Builder(Values.Builder),
        Context(Builder.getContext()), Options(Options), Next(Next),
        Bases(N.Arrays.size()), Scopes(N.Arrays.size()) {
    for (unsigned Array = 0; Array < N.Arrays.size(); ++Array)
      ChangesType.push_back(changesType(N, Array));
  }

  SmallVector<Value *> run(ArrayRef<LoopCode> Code) {
    Value *Stack = nullptr;
    for (auto [Base, Array] : zip(Bases, N.Arrays))
      if (Array.Length) {
        Stack = Stack ? Stack : Builder.CreateStackSave();
        Base = allocateExpansion(Array, Stack, Builder);
      } else {
        Base = Array.Base ? Values.outside(Array.Base)
                          : addSlot(Array.Type, Array.Origin->getName());
      }
    declareScopes();
    emitVersions(Code, Options.Unswitched);
    if (Stack)
      Builder.CreateStackRestore(Stack);
    return to_vector(
        map_range(make_second_range(N.Results),
                  [&](unsigned Scalar) { return load(N.cellOf(Scalar)); }));
  }

private:
  AllocaInst *addSlot(Type *Kind, const Twine &Name) {
    BasicBlock &Entry = Builder.GetInsertBlock()->getParent()->getEntryBlock();
    return IRBuilder<>(&Entry, Entry.begin()).CreateAlloca(Kind, nullptr, Name);
  }

  BasicBlock *addBlock(const Twine &Name) {
    return BasicBlock::Create(Context, Name, Next.getParent(), &Next);
  }

  /// Tells LLVM what the tests have shown: a written array meets no other.
  void declareScopes() {
    // Without tests LLVM can find that out itself, but only in the function
    // that the nest was in.
    if (N.Disjoint.empty() && Next.getParent() == N.First->getParent())
      return;
    MDBuilder Tags(Context);
    MDNode *Domain = Tags.createAnonymousAliasScopeDomain("fixopt.nest");
    for (auto [Scope, Array] : zip(Scopes, N.Arrays))
      if (Array.Base)
        Builder.CreateNoAliasScopeDeclaration(MDNode::get(
            Context, Scope = Tags.createAnonymousAliasScope(Domain)));
  }

  void emitIf(Value *Condition, function_ref<void()> Then,
              function_ref<void()> Else = nullptr) {
    if (auto *Known = dyn_cast<ConstantInt>(Condition))
      return Known->isOne() ? Then() : Else ? Else() : void();
    BasicBlock *Taken = addBlock("nest.then"),
               *Other = Else ? addBlock("nest.else") : nullptr,
               *Join = addBlock("nest.join");
    Builder.CreateCondBr(Condition, Taken, Else ? Other : Join);
    for (auto [Block, Fill] : {std::pair(Taken, Then), std::pair(Other, Else)})
      if (Block) {
        Builder.SetInsertPoint(Block);
        Fill();
        Builder.CreateBr(Join);
      }
    Join->moveAfter(Builder.GetInsertBlock());
    Builder.SetInsertPoint(Join);
  }

  void emitVersions(ArrayRef<LoopCode> Code, ArrayRef<Value *> Conditions) {
    if (Conditions.empty())
      return emit(Code);
    Value *Condition = Values.outside(Conditions.front());
    auto Version = [&](bool Holds) {
      Values.Copies[Conditions.front()] = Builder.getInt1(Holds);
      emitVersions(Code, Conditions.drop_front());
    };
    emitIf(
        Builder.CreateFreeze(Condition), [&] { Version(true); },
        [&] { Version(false); });
    Values.Copies[Conditions.front()] = Condition;
  }

  void emit(ArrayRef<LoopCode> Code) {
    for (const LoopCode &Part : Code)
      if (Part.What == LoopCode::Loop) {
        emitLoop(Part);
      } else if (Part.What == LoopCode::Statement) {
        Computed.clear();
        if (Part.IsBranchless)
          emitWithoutBranch(Part.Run);
        else
          emitStatement(Part.Run, Part.Run.Conditions);
      } else if (Part.What == LoopCode::Branch) {
        auto Otherwise = [&] { emit(Part.Else); };
        emitIf(
            Values.holds(Part.Tests), [&] { emit(Part.Body); },
            Part.Else.empty() ? nullptr : function_ref<void()>(Otherwise));
      } else {
        Values.Symbols[Part.Counter] =
            Part.What == LoopCode::Least
                ? limit(Part, true)
                : Builder.CreateSub(limit(Part, false), Builder.getInt64(1));
      }
  }

  Value *divideDown(const Polynomial &P, int64_t Divisor) {
    Value *Number = Values.evaluate(P);
    if (isPowerOf2_64(Divisor))
      return Divisor == 1 ? Number
                          : Builder.CreateAShr(Number, Log2_64(Divisor));
    Value *Lowered = Builder.CreateSub(Number, Builder.getInt64(Divisor - 1));
    return Builder.CreateSDiv(
        Builder.CreateSelect(Builder.CreateIsNeg(Number), Lowered, Number),
        Builder.getInt64(Divisor));
  }

  /// The first value of a counter, or the one after its last.
  Value *limit(const LoopCode &Loop, bool IsFirst) {
    Value *Tightest = nullptr;
    for (const Polynomial &C : Loop.Tests) {
      int64_t Factor = C.coefficientOf(Loop.Counter).constantTerm();
      if ((Factor > 0) != IsFirst)
        continue;
      Polynomial Rest = C.coefficientOf(Loop.Counter, 0);
      Value *Own = IsFirst ? divideDown(Polynomial(Factor - 1) - Rest, Factor)
                           : divideDown(Rest - Factor, -Factor);
      Tightest = Tightest ? Builder.CreateBinaryIntrinsic(
                                IsFirst ? Intrinsic::smax : Intrinsic::smin,
                                Tightest, Own)
                          : Own;
    }
    assert(Tightest && "a loop has a bound on either side");
    return Tightest;
  }

  MDNode *propertiesOf(const LoopCode &Loop) {
    auto Property = [&](StringRef Name, Metadata *Operand = nullptr) {
      SmallVector<Metadata *, 2> Parts{MDString::get(Context, Name), Operand};
      return MDNode::get(Context, ArrayRef(Parts).drop_back(!Operand));
    };
    SmallVector<Metadata *> Properties{Property(OptimizedMark),
                                       Property("llvm.loop.mustprogress")};
    if (AccessGroup)
      Properties.push_back(
          Property("llvm.loop.parallel_accesses", AccessGroup));
    // Where a hot loop starts within a cache line moves its time by a fifth.
    if (Loop.IsInnermost && !Loop.IsEdge)
      Properties.push_back(Property(
          "llvm.loop.align", ConstantAsMetadata::get(Builder.getInt32(64))));
    // The copies were jammed to share lines. Vectors along the loop would need
    // gathers, which are slower than that.
    if (Loop.IsJammed && jumpsThroughMemory(N, Loop))
      Properties.push_back(
          Property("llvm.loop.vectorize.width",
                   ConstantAsMetadata::get(Builder.getInt32(1))));
    // A jammed loop has its registers full, and an edge is not worth more code.
    if (Loop.IsEdge || Loop.IsJammed)
      Properties.push_back(
          Property("llvm.loop.interleave.count",
                   ConstantAsMetadata::get(Builder.getInt32(1))));
    if (Loop.IsEdge || Loop.IsJammed || !Loop.IsInnermost || !N.MayUnroll)
      Properties.push_back(Property(Loop.IsInnermost || !N.MayUnroll
                                        ? "llvm.loop.unroll.disable"
                                        : "llvm.loop.unroll.runtime.disable"));
    return loopProperties(Context, Properties);
  }

  /// Under a profile, LLVM optimises for size the loops that seem to run
  /// seldom. The innermost ones get a length that is worth vectors, and the
  /// outermost the rest of the original's count, with room for the tests on the
  /// way.
  MDNode *weightsOf(const LoopCode &Loop) const {
    constexpr double Innermost = 128, Between = 8, Spare = 64, Most = 1e9;
    if (!Options.ProfiledIterations)
      return nullptr;
    double Trips = Loop.IsInnermost ? Innermost : Between;
    if (!Depth)
      Trips = std::clamp(Options.ProfiledIterations * Spare / Innermost, Trips,
                         Most);
    return MDBuilder(Context).createBranchWeights(uint32_t(Trips), 1);
  }

  /// Runs \p Copies trips at a time while so many are left. Returns the counter
  /// after that.
  Value *emitTrips(const LoopCode &Loop, Value *First, Value *End,
                   unsigned Copies) {
    if (Copies > 1)
      End = Builder.CreateNSWSub(End, Builder.getInt64(Copies - 1));
    BasicBlock *Before = Builder.GetInsertBlock(),
               *Header = addBlock("nest.loop"), *Body = addBlock("nest.body"),
               *Done = addBlock("nest.done");
    Builder.CreateBr(Header);
    Builder.SetInsertPoint(Header);
    const Value *Model = N.Symbols[Loop.Counter].V;
    PHINode *Counter = Builder.CreatePHI(First->getType(), 2,
                                         Model ? Model->getName() : "tile");
    Counter->addIncoming(First, Before);
    Builder.CreateCondBr(Builder.CreateICmpSLT(Counter, End), Body, Done,
                         weightsOf(Loop));
    Builder.SetInsertPoint(Body);
    SaveAndRestore Deeper(Depth, Depth + 1);
    SaveAndRestore<MDNode *> Group(
        AccessGroup,
        Loop.IsParallel ? MDNode::getDistinct(Context, {}) : nullptr);
    for (unsigned Trip = 0; Trip < Copies; ++Trip) {
      Values.Symbols[Loop.Counter] =
          Trip ? Builder.CreateNSWAdd(Counter, Builder.getInt64(Trip))
               : Counter;
      whileHolding(Loop, /*Invariant=*/false, [&] { emit(Loop.Body); });
    }
    Counter->addIncoming(
        Builder.CreateNSWAdd(Counter, Builder.getInt64(Copies)),
        Builder.GetInsertBlock());
    Builder.CreateBr(Header)->setMetadata(LLVMContext::MD_loop,
                                          propertiesOf(Loop));
    Done->moveAfter(Builder.GetInsertBlock());
    Builder.SetInsertPoint(Done);
    return Counter;
  }

  void emitLoop(const LoopCode &Loop) {
    Value *First = limit(Loop, true), *End = limit(Loop, false);
    bool Hoists = any_of(Loop.Held, [](const HeldCell &Cell) {
      return Cell.IsInvariant || Cell.CarriedFrom != NoNode;
    });
    emitIf(Hoists ? Builder.CreateICmpSLT(First, End) : Builder.getTrue(), [&] {
      whileHolding(Loop, /*Invariant=*/true, [&] {
        Values.Symbols[Loop.Counter] = First;
        for (const HeldCell &Cell : Loop.Held)
          if (Cell.CarriedFrom != NoNode)
            Builder.CreateStore(load(Cell.Where),
                                Carried[&Cell] =
                                    addSlot(Cell.Where.Type, "carried"));
        if (Loop.IsInnermost && !Loop.IsJammed && !Loop.IsEdge &&
            Options.Unroll > 1)
          First = emitTrips(Loop, First, End, Options.Unroll);
        emitTrips(Loop, First, End, 1);
      });
    });
  }

  void copy(Value *From, AllocaInst *To) {
    Builder.CreateStore(Builder.CreateLoad(To->getAllocatedType(), From), To);
  }

  void whileHolding(const LoopCode &Loop, bool Invariant,
                    function_ref<void()> Inside) {
    size_t Outer = Held.size();
    for (const HeldCell &Cell : Loop.Held)
      if (Cell.IsInvariant == Invariant) {
        AllocaInst *Slot = addSlot(Cell.Where.Type, "held");
        if (Cell.CarriedFrom != NoNode)
          copy(Carried.at(&Cell), Slot);
        else if (Cell.NeedsLoad)
          Builder.CreateStore(load(Cell.Where), Slot);
        Held.emplace_back(&Cell, Slot);
      }
    Inside();
    for (const HeldCell &Cell : Loop.Held)
      if (!Invariant && Cell.CarriedFrom != NoNode)
        copy(slotOf(Loop.Held[Cell.CarriedFrom].Where), Carried.at(&Cell));
    SmallVector<std::pair<const HeldCell *, AllocaInst *>> Own(
        drop_begin(Held, Outer));
    Held.truncate(Outer);
    for (auto [Cell, Slot] : Own)
      if (Cell->NeedsStore)
        store(Builder.CreateLoad(Cell->Where.Type, Slot), Cell->Where);
  }

  /// Null for a cell in memory.
  Value *slotOf(const Access &Cell) const {
    for (auto [Own, Slot] : Held)
      if (Own->Where.isSameCell(Cell))
        return Slot;
    return N.Arrays[Cell.Array].isScalar() ? Bases[Cell.Array] : nullptr;
  }

  Value *addressOf(const Access &Cell) {
    // With the constant last, LLVM sees that the jammed copies of an access to
    // an expanded scalar are neighbours, and joins them into a vector.
    if (int64_t Step = Cell.Offset.constantTerm();
        Step && N.Arrays[Cell.Array].Length)
      return Builder.CreatePtrAdd(
          Builder.CreatePtrAdd(Bases[Cell.Array],
                               Values.evaluate(Cell.Offset - Step)),
          Builder.getInt64(Step));
    bool IsInBounds =
        !Cell.Origin ||
        getLoadStorePointerOperand(Cell.Origin)->stripInBoundsOffsets() ==
            N.Arrays[Cell.Array].Base;
    return Builder.CreatePtrAdd(
        Bases[Cell.Array], Values.evaluate(Cell.Offset), "",
        IsInBounds ? GEPNoWrapFlags::inBounds() : GEPNoWrapFlags::none());
  }

  void annotate(Instruction &I, const Access &Cell) {
    I.setMetadata(LLVMContext::MD_access_group, AccessGroup);
    if (!Cell.Origin)
      return;
    setLoadStoreAlignment(&I, getLoadStoreAlignment(Cell.Origin));
    I.copyMetadata(*Cell.Origin, {LLVMContext::MD_dbg});
    if (!ChangesType[Cell.Array])
      I.copyMetadata(*Cell.Origin, {LLVMContext::MD_tbaa});
    if (!Scopes[Cell.Array])
      return;
    SmallVector<Metadata *> Others;
    for (auto [Index, Scope] : enumerate(Scopes))
      if (Scope && Index != Cell.Array &&
          (N.Arrays[Index].IsWritten || N.Arrays[Cell.Array].IsWritten))
        Others.push_back(Scope);
    I.setMetadata(LLVMContext::MD_alias_scope,
                  MDNode::get(Context, Scopes[Cell.Array]));
    I.setMetadata(LLVMContext::MD_noalias, MDNode::get(Context, Others));
  }

  Value *load(const Access &Cell) {
    Value *Slot = slotOf(Cell);
    LoadInst *Load =
        Builder.CreateLoad(Cell.Type, Slot ? Slot : addressOf(Cell));
    if (!Slot)
      annotate(*Load, Cell);
    return Load;
  }

  void store(Value *V, const Access &Cell) {
    Value *Slot = slotOf(Cell);
    StoreInst *Store = Builder.CreateStore(V, Slot ? Slot : addressOf(Cell));
    if (!Slot)
      annotate(*Store, Cell);
  }

  Value *compute(const Expression &E) {
    switch (E.What) {
    case Expression::Outside:
      return Values.outside(E.V);
    case Expression::Index:
      return E.V ? Builder.CreatePtrAdd(Values.outside(E.V),
                                        Values.evaluate(E.Number))
                 : Builder.CreateTrunc(Values.evaluate(E.Number), E.Type);
    case Expression::Read:
      return load(E.Cell);
    case Expression::Operation:
      break;
    }
    auto *Model = cast<Instruction>(E.V);
    if (auto *Known = isa<SelectInst>(Model)
                          ? dyn_cast<ConstantInt>(valueOf(E.Operands[0]))
                          : nullptr)
      return valueOf(E.Operands[1 + Known->isZero()]);
    SmallVector<Value *, 4> Operands(map_range(
        E.Operands, [&](unsigned Operand) { return valueOf(Operand); }));
    if (roundsTwice(*Model))
      return Builder.CreateFAddFMF(
          Builder.CreateFMulFMF(Operands[0], Operands[1], Model), Operands[2],
          Model);
    Instruction *Copy = Builder.Insert(Model->clone(), Model->getName());
    for (auto [Operand, V] : zip(Copy->operands(), Operands))
      Operand = V;
    Copy->dropUnknownNonDebugMetadata(
        {LLVMContext::MD_tbaa, LLVMContext::MD_fpmath});
    Copy->setDebugLoc(Model->getDebugLoc());
    if (isa<LoadInst>(Copy))
      Copy->setMetadata(LLVMContext::MD_access_group, AccessGroup);
    return Copy;
  }

  Value *valueOf(unsigned Index) {
    if (Value *Known = Computed.lookup(Index))
      return Known;
    Value *New = compute(N.Expressions[Index]);
    return Computed[Index] = New;
  }

  void emitStatement(const Nest::Statement &S,
                     ArrayRef<std::pair<unsigned, bool>> Conditions) {
    if (!Conditions.empty()) {
      Value *Condition = valueOf(Conditions.front().first);
      return emitIf(Conditions.front().second ? Condition
                                              : Builder.CreateNot(Condition),
                    [&] { emitStatement(S, Conditions.drop_front()); });
    }
    Value *Result = valueOf(S.Value);
    // In another order, the partial sums may overflow.
    if (auto *Combination = dyn_cast<BinaryOperator>(Result);
        Combination && isReduction(N, S))
      Combination->dropPoisonGeneratingFlags();
    store(Result, S.Target);
  }

  void emitWithoutBranch(const Nest::Statement &S) {
    auto [Condition, Outcome] = S.Conditions.front();
    Value *Test = valueOf(Condition), *New = valueOf(S.Value),
          *Old = load(S.Target);
    store(Builder.CreateSelect(Test, Outcome ? New : Old, Outcome ? Old : New),
          S.Target);
  }

  NestValues &Values;
  const Nest &N;
  IRBuilderBase &Builder;
  LLVMContext &Context;
  const EmissionOptions &Options;
  BasicBlock &Next;
  std::vector<Value *> Bases;
  std::vector<Metadata *> Scopes;
  BitVector ChangesType;
  SmallVector<std::pair<const HeldCell *, AllocaInst *>> Held;
  /// What a cell's next iteration would otherwise load.
  DenseMap<const HeldCell *, AllocaInst *> Carried;
  /// Within the current statement.
  DenseMap<unsigned, Value *> Computed;
  MDNode *AccessGroup = nullptr;
  /// The loops around the current place.
  unsigned Depth = 0;
};

} // namespace

SmallVector<Value *> emitLoops(NestValues &Values, ArrayRef<LoopCode> Code,
                               const EmissionOptions &Options,
                               BasicBlock &Next) {
  return Emitter(Values, Options, Next).run(Code);
}

} // namespace fixopt
