// A statement is evaluated in *stages*: each of its conditions, and then its
// value. A value that is used more than once gets a temporary in the first
// stage that needs it, which is where the emitted IR computes it. All others
// stand where they are used, so that `?:` evaluates no more than `select` does.
#include "CStatements.h"

#include "fixopt/Analysis/Nest/Dependences.h"
#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;

namespace fixopt {
namespace {

using Expression = Nest::Expression;

/// Compilers limit the depth of parentheses, and so do readers.
constexpr unsigned MaxHeight = 16;

StringRef withoutParentheses(StringRef Text) {
  int Depth = 0;
  for (char C : Text.drop_back())
    if (!(Depth += (C == '(') - (C == ')')))
      return Text;
  return Text.drop_front(Text.size() > 1).drop_back(Text.size() > 1);
}

class StatementPrinter {
public:
  StatementPrinter(const Nest::Statement &S, CFunction &F)
      : S(S), N(F.N), F(F), Target(F.Variables.cell(S.Target, F.Numbers)) {}

  void run() {
    findTemporaries();
    for (auto [Condition, Outcome] : S.Conditions) {
      CTerm Test = evaluate(Condition);
      if (!Outcome)
        Test = unaryTerm('!', Test);
      Waiting = Waiting ? binaryTerm(*Waiting, "&&", Test, Test.Type) : Test;
    }
    CTerm Result = F.C.passAs(evaluate(S.Value), Target.Type);
    openConditions();
    assign(Result);
    while (Blocks--)
      F.Out.close();
  }

private:
  struct Node {
    unsigned Uses = 0, Height = 0;
    bool IsTemporary = false, IsSpeculated = false;
    /// Whether its stage needs it, and does so whatever the selects choose.
    bool IsReached = false, IsSure = false;
    std::optional<CValue> Spelled;
  };

  const Instruction *operationOf(unsigned Index) const {
    const Expression &E = N.Expressions[Index];
    return E.What == Expression::Operation ? cast<Instruction>(E.V) : nullptr;
  }

  /// Looks through the selects whose condition is a constant.
  unsigned resolve(unsigned Index) const {
    while (isa_and_nonnull<SelectInst>(operationOf(Index))) {
      ArrayRef<unsigned> Operands = N.Expressions[Index].Operands;
      const Expression &Condition = N.Expressions[Operands[0]];
      if (Condition.What != Expression::Outside ||
          !isa<ConstantInt>(Condition.V))
        break;
      Index = Operands[1 + cast<ConstantInt>(Condition.V)->isZero()];
    }
    return Index;
  }

  SmallVector<unsigned, 4> operandsOf(unsigned Index) const {
    const Instruction *I = operationOf(Index);
    return SmallVector<unsigned, 4>(
        map_range(drop_end(N.Expressions[Index].Operands, I && callsByName(*I)),
                  [&](unsigned Operand) { return resolve(Operand); }));
  }

  void findTemporaries() {
    for (unsigned Index : N.expressionsOf(S))
      Nodes[Index];
    ++Nodes[resolve(S.Value)].Uses;
    for (unsigned Condition : make_first_range(S.Conditions))
      ++Nodes[resolve(Condition)].Uses;
    // An expression comes after its operands. Each of the two fields of a
    // checked operation repeats them.
    for (auto &[Index, Own] : reverse(Nodes))
      if (Own.Uses)
        for (unsigned Operand : operandsOf(Index))
          Nodes[Operand].Uses +=
              isa<WithOverflowInst>(operationOf(Index)) ? 2 : 1;
    for (auto &[Index, Own] : Nodes) {
      const Expression &E = N.Expressions[Index];
      for (unsigned Operand : operandsOf(Index))
        if (!Nodes[Operand].IsTemporary)
          Own.Height = std::max(Own.Height, Nodes[Operand].Height + 1);
      bool IsWork = E.What == Expression::Operation ||
                    (E.What == Expression::Read && N.Arrays[E.Cell.Array].Base);
      Own.IsTemporary = IsWork && !E.Type->isStructTy() &&
                        (Own.Uses > 1 || Own.Height >= MaxHeight);
    }
  }

  /// A temporary that only the arms of selects use is computed before them.
  void findSpeculation(unsigned Root) {
    Nodes[Root].IsReached = Nodes[Root].IsSure = true;
    for (auto &[Index, Own] : reverse(Nodes)) {
      if (!Own.IsReached || Own.Spelled)
        continue;
      if (Own.IsTemporary)
        Own.IsSpeculated = !Own.IsSure;
      for (auto [Position, Operand] : enumerate(operandsOf(Index))) {
        bool IsArm = Position && isa<SelectInst>(operationOf(Index));
        Node &Used = Nodes[Operand];
        Used.IsReached = true;
        Used.IsSure |= Own.IsSure && !IsArm;
        Used.IsSpeculated |= Own.IsSpeculated;
      }
    }
  }

  CValue spell(unsigned Index, bool IsSpeculated) {
    const Expression &E = N.Expressions[Index];
    switch (E.What) {
    case Expression::Outside:
      return F.Variables.outside(E.V);
    case Expression::Read:
      return F.Variables.cell(E.Cell, F.Numbers);
    case Expression::Index:
      if (!E.V)
        return F.Operations.truncate(F.Numbers.modular(E.Number), E.Type);
      return offsetFrom(F.Variables.outside(E.V).address(), E.Number);
    case Expression::Operation:
      break;
    }
    const Instruction &I = *operationOf(Index);
    SmallVector<CValue, 3> Operands;
    for (unsigned Operand : operandsOf(Index))
      Operands.push_back(*Nodes[Operand].Spelled);
    if (callsByName(I))
      Operands.push_back(F.Variables.callee(cast<CallBase>(I)));
    // In another order, the partial sums may overflow.
    IsSpeculated |= Index == S.Value && isReduction(N, S);
    return F.Operations.apply(
        I, Operands, {IsSpeculated, F.Variables.loadsSigned(I), Target.Text});
  }

  /// The model does not say whether a running pointer stays in its object.
  CValue offsetFrom(CAddress Start, const Polynomial &Bytes) {
    Start.Offset = Start.Offset + Bytes;
    return F.Operations.pointer(Start, /*MayLeaveObject=*/true);
  }

  CTerm evaluate(unsigned Root) {
    Root = resolve(Root);
    findSpeculation(Root);
    for (auto &[Index, Own] : Nodes) {
      if (!Own.IsReached || Own.Spelled)
        continue;
      Own.Spelled = spell(Index, Own.IsSpeculated);
      if (!Own.IsTemporary || Own.Spelled->Known)
        continue;
      openConditions();
      Value *Origin = N.Expressions[Index].V;
      CTerm Name{F.Out.addName(Origin && F.Variables.isSourceVariable(Origin)
                                   ? F.Variables.nameOf(Origin)
                                   : "tmp"),
                 Own.Spelled->Type};
      F.Out.define(Name.Text, F.C.declare(Name.Type, Name.Text),
                   Own.Spelled->Text);
      Own.Spelled = Name;
    }
    return *Nodes[Root].Spelled;
  }

  void openConditions() {
    if (!Waiting)
      return;
    F.Out.open("if (" + std::exchange(Waiting, std::nullopt)->Text + ")");
    ++Blocks;
  }

  void assign(const CTerm &Result) {
    StringRef Text = Result.Text;
    bool Updates = Text.take_front(Result.LeftLength) == Target.Text &&
                   Result.Type.What != CType::Bool;
    if (Updates) {
      auto [Operator, Right] =
          Text.drop_front(Result.LeftLength + 1).split(' ');
      F.Out.assign(Target.Text, Operator + "= " + withoutParentheses(Right));
    } else if (Text != Target.Text) {
      F.Out.assign(Target.Text, "= " + Text);
    }
  }

  const Nest::Statement &S;
  const Nest &N;
  CFunction &F;
  CTerm Target;
  std::map<unsigned, Node> Nodes;
  /// The conditions that no `if` has tested yet.
  std::optional<CTerm> Waiting;
  unsigned Blocks = 0;
};

} // namespace

void printStatement(const Nest::Statement &S, CFunction &Into) {
  StatementPrinter(S, Into).run();
}

} // namespace fixopt
