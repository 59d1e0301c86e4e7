// Poison obeys no constraint, and what is known of `add nuw n, 1` says that n
// is not the largest number. So a question may only take in values that are not
// poison whenever its own operands are not: what those are computed from, and
// what a branch has tested. A loop's limit need be neither, since it may have
// been computed ahead of the branch that protects it.
#include "fixopt/Analysis/Value/Relations.h"

#include "fixopt/Presburger/DifferenceSystem.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/IR/PatternMatch.h"

using namespace llvm;
using namespace llvm::PatternMatch;

namespace fixopt {

using Kind = ValueGraph::Kind;

static cl::opt<unsigned> RelationBudget(
    "fixopt-relation-budget", cl::init(4000),
    cl::desc("Steps of relational reasoning for each node of a function"));

static constexpr unsigned MaxValues = 20, MaxFactsPerValue = 24, MaxNesting = 3;

/// Whether the loop's merge node begins with the value \p Other.
static bool startsFrom(const ValueGraph &Graph, unsigned Merge,
                       unsigned Other) {
  ArrayRef<unsigned> Inputs = Graph.operands(Merge);
  return all_of(seq<unsigned>(Inputs.size() / 2), [&](unsigned Position) {
    unsigned From = Graph.sourceOfInput(Merge, Position);
    return From == NoNode ||
           Graph.flow().dominators().dominates(Graph.blockOf(Merge), From) ||
           Graph.rootOf(Inputs[2 * Position + 1]) == Other;
  });
}

/// Whether the intervals of its operands keep all the promises of \p I on which
/// intervals and relations rely.
static bool keepsPromises(const Instruction &I,
                          const SparseValues<IntervalDomain> &Ranges) {
  Interval Left = Ranges.atUse(I.getOperandUse(0));
  if (isa<CastInst>(I))
    return !isa<ZExtInst>(I) || !I.hasNonNeg() || Left.isNonNegative();
  Interval Right = Ranges.atUse(I.getOperandUse(1));
  if (I.isShift() &&
      (Right.isEmpty() || Right.bounds(false).High >= Right.width()))
    return false;
  if (!isa<OverflowingBinaryOperator>(I))
    return true;
  NoWrap Proven =
      provenNoWrap(cast<BinaryOperator>(I).getOpcode(), Left, Right);
  return (Proven.Signed || !I.hasNoSignedWrap()) &&
         (Proven.Unsigned || !I.hasNoUnsignedWrap());
}

/// Whether all that is known of a node is true in \p Block, even if nothing
/// there uses its value.
static bool holdsUnconditionally(const SparseValues<IntervalDomain> &Ranges,
                                 unsigned Node, unsigned Block,
                                 unsigned Depth = 4) {
  const ValueGraph &Graph = Ranges.graph();
  if (Node == NoNode)
    return true;
  unsigned Root = Graph.rootOf(Node);
  const ValueGraph::Node &Definition = Graph[Root];
  // To branch on poison is undefined behaviour.
  if (Graph.refinedAt(Root, Block) != Root || Graph[Node].What > Kind::Guard)
    return true;
  auto *Slot = dyn_cast<AllocaInst>(Definition.Subject);
  if (!Slot && isGuaranteedNotToBePoison(Definition.Subject))
    return true;
  auto InputHolds = [&](unsigned Input) {
    return Depth && holdsUnconditionally(Ranges, Input, Block, Depth - 1);
  };
  ArrayRef<unsigned> Inputs = Graph.operands(Root);
  if (Definition.What == Kind::Merge)
    return !Definition.IsLoopSeparator &&
           all_of(seq<unsigned>(Inputs.size() / 2), [&](unsigned Position) {
             return InputHolds(Inputs[2 * Position + 1]);
           });
  if (isa<BinaryOperator, CastInst, MinMaxIntrinsic>(Definition.Subject))
    return keepsPromises(*cast<Instruction>(Definition.Subject), Ranges) &&
           all_of(Inputs, InputHolds);
  // Of any other value, nothing but its interval is known.
  return Ranges.ofNode(Root, Definition.Subject->getType()).isFull();
}

/// The constraints for one place. Each value has a signed and an unsigned
/// variable; bounds have at most 66 bits, so their sums fit Wide.
class Relations::Question {
public:
  Question(Relations &Owner, unsigned Block)
      : Owner(Owner), Graph(Owner.Graph), Block(Block) {}

  void assume(unsigned Left, CmpInst::Predicate Predicate, unsigned Right) {
    Term A = termOf(Left), B = termOf(Right);
    if (!A.isValid() || !B.isValid())
      return;
    IsRelational |= A.Value != Zero && B.Value != Zero;
    if (Predicate == CmpInst::ICMP_NE)
      return Unequal.emplace_back(A, B), void();
    for (bool IsSigned : {true, false}) {
      if (Predicate != CmpInst::ICMP_EQ &&
          CmpInst::isSigned(Predicate) != IsSigned)
        continue;
      int Gap = CmpInst::isStrictPredicate(Predicate) ? -1 : 0;
      if (!ICmpInst::isGT(Predicate) && !ICmpInst::isGE(Predicate))
        add(view(A, IsSigned), view(B, IsSigned), Gap);
      if (!ICmpInst::isLT(Predicate) && !ICmpInst::isLE(Predicate))
        add(view(B, IsSigned), view(A, IsSigned), Gap);
    }
  }

  /// The induction hypothesis. It is used once the merge turns out to matter.
  void suppose(unsigned Merge, Invariant Guess) {
    Pending.emplace_back(Merge, Guess);
  }
  bool mentions(unsigned Root) const {
    return any_of(Values,
                  [&](const Known &Entry) { return Entry.Root == Root; });
  }

  /// Gathers what is known around two nodes. False if intervals say it all.
  bool explore(unsigned Left, unsigned Right) {
    First = termOf(Left);
    Second = termOf(Right);
    if (!isPosed())
      return false;
    IsRelational |= First.Value != Zero && Second.Value != Zero;
    addFacts(Left);
    addFacts(Right);
    for (unsigned Next = 1; Next < Values.size(); ++Next) {
      addFacts(Graph.refinedAt(Values[Next].Root, Block));
      addDefinition(Next);
      addInvariants();
    }
    if (!IsRelational)
      return false;
    for (unsigned Round = 0; Round < 3 && addConsequences(); ++Round)
      continue;
    return true;
  }

  bool isPosed() const { return First.isValid() && Second.isValid(); }

  bool proves(CmpInst::Predicate Predicate) {
    assert(isPosed() && "both sides have variables");
    if (Predicate == CmpInst::ICMP_EQ)
      return proves(CmpInst::ICMP_SLE) && proves(CmpInst::ICMP_SGE);
    if (Predicate == CmpInst::ICMP_NE)
      return proves(CmpInst::ICMP_SLT) || proves(CmpInst::ICMP_SGT) ||
             proves(CmpInst::ICMP_ULT) || proves(CmpInst::ICMP_UGT);
    View A = view(First, CmpInst::isSigned(Predicate)),
         B = view(Second, CmpInst::isSigned(Predicate));
    if (ICmpInst::isGT(Predicate) || ICmpInst::isGE(Predicate))
      std::swap(A, B);
    Wide Bound = B.Offset - A.Offset - CmpInst::isStrictPredicate(Predicate);
    return Owner.Steps.spend(System.constraintCount()) &&
           System.implies(A.Variable, B.Variable, Bound);
  }

private:
  static constexpr unsigned Zero = 0;
  /// One of Values, or Zero and a constant.
  struct Term {
    unsigned Value = NoNode;
    const ConstantInt *Constant = nullptr;
    bool isValid() const { return Value != NoNode; }
  };
  /// A variable plus an offset.
  struct View {
    unsigned Variable;
    Wide Offset = 0;
  };
  struct Known {
    unsigned Root;
    Interval Range;
    bool ViewsAgree = false;
  };
  /// Result = Left + Right or Left - Right, as long as that does not wrap.
  struct Sum {
    Term Result, Left, Right;
    bool Subtracts, IsSigned, IsExact;
    /// What is added on top.
    int Bias = 0;
  };

  static View view(Term T, bool IsSigned) {
    if (!T.Constant)
      return {2 * T.Value - IsSigned};
    return {0, IsSigned ? Wide(T.Constant->getSExtValue())
                        : Wide(T.Constant->getZExtValue())};
  }
  Interval rangeOf(Term T) const {
    return T.Constant ? Interval::of(T.Constant->getValue())
                      : Values[T.Value].Range;
  }

  void add(View A, View B, Wide Bound) {
    System.add(A.Variable, B.Variable, Bound - A.Offset + B.Offset);
  }
  void equate(View A, View B) {
    add(A, B, 0);
    add(B, A, 0);
  }
  bool implies(View A, View B, Wide Bound) {
    std::optional<Wide> Least = upperBound(A, B);
    return Least && *Least <= Bound;
  }
  std::optional<Wide> upperBound(View A, View B) {
    std::optional<Wide> Bound;
    if (Owner.Steps.spend(System.constraintCount()))
      Bound = System.upperBound(A.Variable, B.Variable);
    return Bound ? std::optional(*Bound + A.Offset - B.Offset) : std::nullopt;
  }

  Term termOf(unsigned Node) {
    if (Node == NoNode)
      return {};
    unsigned Root = Graph.rootOf(Node);
    Value *Subject = Graph[Root].Subject;
    if (isa<Constant>(Subject))
      return isa<ConstantInt>(Subject) ? Term{Zero, cast<ConstantInt>(Subject)}
                                       : Term();
    for (auto [Index, Entry] : enumerate(Values))
      if (Entry.Root == Root)
        return {unsigned(Index)};
    auto *Slot = dyn_cast<AllocaInst>(Subject);
    Type *Type = Slot ? Slot->getAllocatedType() : Subject->getType();
    Interval Range =
        Owner.Ranges.ofNode(Node, Type)
            .intersect(Owner.Ranges.ofNode(Graph.refinedAt(Root, Block), Type));
    if (Values.size() > MaxValues || Range.isEmpty())
      return {};
    Term New{unsigned(Values.size())};
    Values.push_back({Root, Range, Range.isNonNegative()});
    for (bool IsSigned : {true, false}) {
      System.addVariable();
      add(view(New, IsSigned), {}, Range.bounds(IsSigned).High);
      add({}, view(New, IsSigned), -Range.bounds(IsSigned).Low);
    }
    if (Range.isNonNegative())
      equate(view(New, true), view(New, false));
    return New;
  }

  /// Follows a value's refinements back to its definition.
  void addFacts(unsigned Node) {
    for (unsigned Count = 0;
         Count < MaxFactsPerValue && Node != Graph.rootOf(Node); ++Count) {
      if (!SeenFacts.insert(Node).second)
        return;
      ArrayRef<unsigned> Operands = Graph.operands(Node);
      const ValueGraph::Node &Fact = Graph[Node];
      if (Fact.What == Kind::Inverted) {
        termOf(Operands[1]);
        addFacts(Operands[1]);
      } else if (Fact.What == Kind::Compared) {
        assume(Node, Fact.Predicate, Operands[1]);
      }
      Node = Operands[0];
    }
  }

  /// Assumes those invariants whose two sides are known not to be poison.
  void addInvariants() {
    erase_if(Pending, [&](std::pair<unsigned, Invariant> Entry) {
      auto [Merge, Fact] = Entry;
      bool IsUsable =
          mentions(Merge) &&
          (mentions(Fact.Other) || startsFrom(Graph, Merge, Fact.Other) ||
           holdsUnconditionally(Owner.Ranges, Fact.Other, Block));
      if (IsUsable)
        assume(Merge, Fact.Predicate, Fact.Other);
      return IsUsable;
    });
  }

  void addDefinition(unsigned Index) {
    unsigned Root = Values[Index].Root;
    if (Graph[Root].IsLoopSeparator)
      for (Invariant Fact : Owner.invariantsOf(Root))
        Pending.emplace_back(Root, Fact);
    auto *I = dyn_cast<Instruction>(Graph[Root].Subject);
    if (Graph[Root].What != Kind::Operation ||
        !isa<BinaryOperator, CastInst, MinMaxIntrinsic>(I))
      return;
    // Left + ~Right is how optimisers spell Left - Right - 1.
    for (unsigned Side = 0; Side < 2 && I->getOpcode() == Instruction::Add;
         ++Side) {
      unsigned Inverse = Graph.rootOf(Graph.operands(Root)[Side]);
      if (Graph[Inverse].What != Kind::Operation ||
          !match(Graph[Inverse].Subject, m_Xor(m_Value(), m_AllOnes())))
        continue;
      Term From = termOf(Graph.operands(Root)[1 - Side]),
           Taken = termOf(Graph.operands(Inverse)[0]);
      for (bool IsSigned : {true, false})
        if (From.isValid() && Taken.isValid() && !Taken.Constant)
          Sums.push_back({{Index},
                          From,
                          Taken,
                          /*Subtracts=*/true,
                          IsSigned,
                          /*IsExact=*/false,
                          -1});
    }
    Term Result{Index}, Left = termOf(Graph.operands(Root)[0]);
    if (!Left.isValid())
      return;
    if (isa<CastInst>(I))
      return addCast(*I, Result, Left);
    if (Term Right = termOf(Graph.operands(Root)[1]); Right.isValid())
      addBinary(*I, Result, Left, Right);
  }

  void addCast(const Instruction &I, Term Result, Term Operand) {
    unsigned Width = I.getType()->getIntegerBitWidth();
    for (bool IsSigned : {true, false}) {
      Interval::Range Own = rangeOf(Operand).bounds(IsSigned),
                      Limits = Interval::limits(Width, IsSigned);
      if (isa<TruncInst>(I) ? Limits.Low <= Own.Low && Own.High <= Limits.High
                            : isa<SExtInst>(I) == IsSigned)
        equate(view(Result, IsSigned), view(Operand, IsSigned));
    }
    if (isa<ZExtInst>(I) && I.hasNonNeg())
      equate(view(Result, true), view(Operand, true));
  }

  void addBinary(const Instruction &I, Term Result, Term Left, Term Right) {
    auto AtMost = [&](Term Larger, bool IsSigned, Wide Gap = 0) {
      add(view(Result, IsSigned), view(Larger, IsSigned), Gap);
    };
    if (const auto *Choice = dyn_cast<MinMaxIntrinsic>(&I)) {
      for (Term Operand : {Left, Right})
        if (Choice->isMin())
          AtMost(Operand, Choice->isSigned());
        else
          add(view(Operand, Choice->isSigned()),
              view(Result, Choice->isSigned()), 0);
      return;
    }
    bool AreNatural =
        rangeOf(Left).isNonNegative() && rangeOf(Right).isNonNegative();
    switch (I.getOpcode()) {
    case Instruction::Add:
    case Instruction::Sub: {
      IsRelational |= !Left.Constant && !Right.Constant;
      bool Subtracts = I.getOpcode() == Instruction::Sub;
      Sums.push_back(
          {Result, Left, Right, Subtracts, true, I.hasNoSignedWrap()});
      Sums.push_back(
          {Result, Left, Right, Subtracts, false, I.hasNoUnsignedWrap()});
      return;
    }
    case Instruction::SRem:
    case Instruction::URem:
      if (AreNatural || I.getOpcode() == Instruction::URem) {
        AtMost(Right, false, -1);
        AtMost(Left, false);
      }
      return;
    case Instruction::And:
      AtMost(Right, false);
      [[fallthrough]];
    case Instruction::UDiv:
    case Instruction::LShr:
      return AtMost(Left, false);
    case Instruction::SDiv:
    case Instruction::AShr:
      return AreNatural ? AtMost(Left, true) : void();
    default:
      return;
    }
  }

  /// True if the sum has said all that it can.
  bool addSum(const Sum &S) {
    View Result = view(S.Result, S.IsSigned), Left = view(S.Left, S.IsSigned);
    // Adding a negative constant is how IR subtracts, also without a sign.
    View Right = view(S.Right, S.IsSigned || (S.Right.Constant && !S.IsExact));
    auto Between = [&](View A, View B) -> std::optional<Interval::Range> {
      std::optional<Wide> High = upperBound(A, B), Low = upperBound(B, A);
      return High && Low ? std::optional(Interval::Range{-*Low, *High})
                         : std::nullopt;
    };
    auto Confine = [&](View A, View B, Interval::Range R) {
      add(A, B, R.High);
      add(B, A, -R.Low);
    };
    if (S.Right.Constant) {
      Wide Step = S.Subtracts ? -Right.Offset : Right.Offset;
      Interval::Range Limits =
          Interval::limits(rangeOf(S.Result).width(), S.IsSigned);
      if (!S.IsExact && !(Step > 0 ? implies(Left, {}, Limits.High - Step)
                                   : implies({}, Left, Step - Limits.Low)))
        return false;
      return Confine(Result, Left, {Step, Step}), true;
    }
    std::optional<Interval::Range> A = Between(Left,
                                               S.Subtracts ? Right : View()),
                                   B = Between(Right, {});
    if (!A || !B)
      return true;
    Interval::Range Total =
        S.Subtracts ? *A : Interval::Range{A->Low + B->Low, A->High + B->High};
    Interval::Range Limits =
        Interval::limits(rangeOf(S.Result).width(), S.IsSigned);
    if (!S.IsExact &&
        (Total.Low + S.Bias < Limits.Low || Total.High + S.Bias > Limits.High))
      return false;
    Result.Offset -= S.Bias;
    Confine(Result, {}, Total);
    Confine(Result, Left,
            S.Subtracts ? Interval::Range{-B->High, -B->Low} : *B);
    if (!S.Subtracts)
      Confine(Result, Right, *A);
    else if (std::optional<Interval::Range> Own = Between(Result, {}))
      Confine(Left, Right, *Own);
    return false;
  }

  /// Adds what holds only once a bound is known. True if that may have helped.
  bool addConsequences() {
    size_t Before = System.constraintCount();
    // Operands were found after their users, and must be settled first.
    std::reverse(Sums.begin(), Sums.end());
    erase_if(Sums, [&](const Sum &S) { return addSum(S); });
    std::reverse(Sums.begin(), Sums.end());
    for (auto [A, B] : Unequal)
      for (bool IsSigned : {true, false})
        for (auto [Low, High] : {std::pair(A, B), std::pair(B, A)})
          if (upperBound(view(Low, IsSigned), view(High, IsSigned)) == 0)
            add(view(Low, IsSigned), view(High, IsSigned), -1);
    for (unsigned Index = 1; Index < Values.size(); ++Index) {
      Known &Entry = Values[Index];
      View Signed = view({Index}, true), Unsigned = view({Index}, false);
      if (!Entry.ViewsAgree &&
          (implies({}, Signed, 0) ||
           implies(Unsigned, {}, maxIntN(Entry.Range.width())))) {
        Entry.ViewsAgree = true;
        equate(Signed, Unsigned);
      }
    }
    return System.constraintCount() > Before;
  }

  Relations &Owner;
  const ValueGraph &Graph;
  unsigned Block;
  BasicDifferenceSystem<Wide> System{1};
  SmallVector<Known, 8> Values{{NoNode, {}}};
  SmallVector<Sum, 8> Sums;
  SmallVector<std::pair<Term, Term>, 2> Unequal;
  /// Invariants of merge nodes that are not assumed yet.
  SmallVector<std::pair<unsigned, Invariant>, 4> Pending;
  SmallDenseSet<unsigned, 32> SeenFacts;
  Term First, Second;
  bool IsRelational = false;
};

Relations::Relations(const SparseValues<IntervalDomain> &Ranges)
    : Ranges(Ranges), Graph(Ranges.graph()),
      Steps(uint64_t(RelationBudget) * Graph.size()) {}

Relations::~Relations() {
  if (Steps.isExhausted())
    remarkBudget(Graph.flow().function(), RelationBudget);
}

std::optional<bool> Relations::decide(const ICmpInst &Compare) {
  if (!IntervalDomain::tracks(Compare.getOperand(0)->getType()) ||
      Steps.isExhausted())
    return std::nullopt;
  Question Here(*this, Graph.flow().index(Compare));
  if (!Here.explore(Graph.nodeOfUse(Compare.getOperandUse(0)),
                    Graph.nodeOfUse(Compare.getOperandUse(1))))
    return std::nullopt;
  if (Here.proves(Compare.getPredicate()))
    return true;
  return Here.proves(Compare.getInversePredicate()) ? std::optional(false)
                                                    : std::nullopt;
}

/// A counter stays on one side of its start, and of the limits in its tests.
SmallVector<Relations::Invariant, 8>
Relations::guessInvariants(unsigned Merge) const {
  const ControlFlow &Flow = Graph.flow();
  unsigned Header = Graph.blockOf(Merge);
  auto IsFixed = [&](unsigned Node) {
    unsigned Block = Graph.blockOf(Graph.rootOf(Node));
    return Block != Header && Flow.dominators().dominates(Block, Header);
  };
  SmallVector<unsigned, 2> Starts;
  SmallVector<Invariant, 4> Tests;
  bool Rises = false, Falls = false;
  for (ArrayRef<unsigned> Inputs = Graph.operands(Merge); !Inputs.empty();
       Inputs = Inputs.drop_front(2)) {
    unsigned Node = Inputs[1];
    if (Node != NoNode && IsFixed(Node)) {
      Starts.push_back(Graph.rootOf(Node));
      continue;
    }
    for (unsigned Count = 0;
         Count < MaxFactsPerValue && Node != NoNode && Node != Merge; ++Count) {
      const ValueGraph::Node &Step = Graph[Node];
      if (Step.What == Kind::Compared && IsFixed(Graph.operands(Node)[1]))
        Tests.push_back(
            {Step.Predicate, Graph.rootOf(Graph.operands(Node)[1])});
      if (Node == Graph.rootOf(Node)) {
        auto *Sum = dyn_cast<BinaryOperator>(Step.Subject);
        auto *Amount =
            Sum ? dyn_cast<ConstantInt>(Sum->getOperand(1)) : nullptr;
        bool IsKnown = Amount && Sum->getOpcode() == Instruction::Add;
        Rises |= !IsKnown || !Amount->isNegative();
        Falls |= !IsKnown || Amount->isNegative();
        if (!Sum)
          break;
      }
      Node = Graph.operands(Node)[0];
    }
  }

  SmallVector<Invariant, 8> Guesses;
  for (CmpInst::Predicate Below : {CmpInst::ICMP_SLT, CmpInst::ICMP_ULT})
    for (auto [Moves, Towards] :
         {std::pair(Rises, Below),
          std::pair(Falls, CmpInst::getSwappedPredicate(Below))}) {
      if (!Moves)
        continue;
      for (Invariant Test : Tests)
        if (Test.Predicate == CmpInst::ICMP_NE ||
            CmpInst::getStrictPredicate(Test.Predicate) == Towards)
          Guesses.push_back({Towards, Test.Other});
      if (Starts.size() == 1 && !isa<Constant>(Graph[Starts[0]].Subject))
        Guesses.push_back({CmpInst::getInversePredicate(Towards), Starts[0]});
    }
  return Guesses;
}

bool Relations::holdsByInduction(unsigned Merge, Invariant Guess) {
  const ControlFlow &Flow = Graph.flow();
  unsigned Header = Graph.blockOf(Merge);
  assert(Graph.blockOf(Guess.Other) != Header &&
         Flow.dominators().dominates(Graph.blockOf(Guess.Other), Header) &&
         "the other side is the same in every iteration");
  for (unsigned Position = 0; 2 * Position < Graph.operands(Merge).size();
       ++Position) {
    unsigned From = Graph.sourceOfInput(Merge, Position);
    if (From == NoNode)
      continue;
    bool IsRepeat = Flow.dominators().dominates(Header, From);
    // What the only way in shows is on record for the header.
    Question Edge(*this, !IsRepeat && Flow.edgeDominates(From, Header) ? Header
                                                                       : From);
    if (IsRepeat)
      Edge.suppose(Merge, Guess);
    Edge.explore(Graph.operands(Merge)[2 * Position + 1], Guess.Other);
    if (!Edge.isPosed() || !Edge.proves(Guess.Predicate))
      return false;
    // A merge vouches for its start only if each iteration passes poison on.
    if (IsRepeat && !Edge.mentions(Merge) &&
        startsFrom(Graph, Merge, Guess.Other) &&
        !holdsUnconditionally(Ranges, Guess.Other, Header))
      return false;
  }
  return true;
}

ArrayRef<Relations::Invariant> Relations::invariantsOf(unsigned Merge) {
  constexpr unsigned MaxInputs = 4;
  if (auto It = Invariants.find(Merge); It != Invariants.end())
    return It->second;
  if (Nesting == MaxNesting || Graph.operands(Merge).size() > 2 * MaxInputs)
    return {};
  // Questions on the way see only the invariants that are already proven.
  auto &Proven = Invariants[Merge];
  ++Nesting;
  for (Invariant Guess : guessInvariants(Merge)) {
    Invariant Weaker{CmpInst::getNonStrictPredicate(Guess.Predicate),
                     Guess.Other};
    if (holdsByInduction(Merge, Guess))
      Proven.push_back(Guess);
    else if (Weaker.Predicate != Guess.Predicate &&
             holdsByInduction(Merge, Weaker))
      Proven.push_back(Weaker);
  }
  --Nesting;
  return Proven;
}

} // namespace fixopt
