// One walk from the first statement to the last, which carries what is known
// of each variable in scope. Code is changed in place. A function that is
// called once moves to its call before it is looked at; any other is simplified
// where it stands, and copied to the calls that deserve it.
#include "Inlining.h"

#include "fixopt/Functional/Optimizer.h"
#include "fixopt/Functional/Uses.h"

using namespace llvm;

namespace fixopt::ml {
namespace {

class Simplifier {
public:
  Simplifier(Program &P, unsigned &Growth) : P(P), Usages(P), Growth(Growth) {}

  bool run() {
    P.Main = block(P.Main);
    return Changed;
  }

private:
  /// Copies within copies. Types allow a function to be applied to itself.
  static constexpr unsigned MaxCopyDepth = 12;

  struct Fact {
    enum Form {
      /// The variable is the one operand of Value.
      Alias,
      /// It holds the result of Value.
      Defined,
      /// Its lambda waits to be moved to its one use.
      Moving,
      /// Its lambda must not be copied.
      Opaque,
      /// Its lambda is complete and calls only itself.
      Recursive
    };
    Form Kind = Opaque;
    Expr *Value = nullptr;
  };

  void learn(const Variable *Var, Fact New) {
    Undo.emplace_back(Var, std::exchange(Facts[Var], New));
  }

  void alias(const Variable *Var, Atom Same) {
    learn(Var, {Fact::Alias, P.value(Same)});
  }

  Atom resolve(Atom Operand) const {
    for (Fact Known; (Known = Facts.lookup(Operand.Var)).Kind == Fact::Alias;)
      Operand = Known.Value->Operands[0];
    return Operand;
  }

  /// Null unless it is of this kind.
  Expr *definition(Atom Operand, Expr::Form Kind) const {
    Expr *Value = Facts.lookup(Operand.Var).Value;
    return Value && Value->Kind == Kind ? Value : nullptr;
  }

  Expr *changed(Expr *E) {
    Changed = true;
    return E;
  }

  Expr *block(Expr *E, function_ref<void()> Assume = nullptr) {
    size_t Mark = Undo.size();
    if (Assume)
      Assume();
    Block B(P);
    E = B.finish(simplify(E, B));
    for (; Undo.size() > Mark; Undo.pop_back())
      Facts[Undo.back().first] = Undo.back().second;
    return E;
  }

  /// Adds statements to \p B, and returns what is left. Statements inside the
  /// value of a let thereby float out in front of it.
  Expr *simplify(Expr *E, Block &B) {
    while (true) {
      for (Atom &Operand : E->Operands)
        Operand = resolve(Operand);
      Expr *Next = nullptr;
      switch (E->Kind) {
      case Expr::Let:
        Next = E->Body;
        let(*E, B);
        break;
      case Expr::LetRec:
        Next = E->Body;
        letRec(*E, B);
        break;
      case Expr::Match:
        Next = match(*E, B);
        break;
      case Expr::Primitive:
        Next = E->is(Op::Force) ? force(*E) : fold(*E);
        break;
      case Expr::Apply:
        return apply(*E, B);
      case Expr::Lambda:
        lambda(*E);
        break;
      default:
        break;
      }
      if (!Next)
        return E;
      E = Next;
    }
  }

  void lambda(Expr &E) {
    E.Body = block(E.Body);
    if (E.isFunction() && E.Body->isFunction()) {
      append_range(E.Params, E.Body->Params);
      E.Body = changed(E.Body->Body);
    }
  }

  bool movesToItsUse(const Variable *Var, const Expr &Value) const {
    const Usage &Use = Usages[Var];
    return Value.Kind == Expr::Lambda && Use.Count == 1 && !Var->Pinned &&
           (Value.isThunk() ? Use.Forces && !Use.IsRepeated : Use.Calls);
  }

  void let(Expr &E, Block &B) {
    auto &[Var, Value] = E.Bindings[0];
    if (movesToItsUse(Var, *Value))
      return learn(Var, {Fact::Moving, changed(Value)});
    Value = simplify(Value, B);
    // A thunk around something that does no work is that thing.
    if (Value->isThunk() && Value->Body->is(Op::Force))
      Value = P.value(Value->Body->Operands[0]);
    else if (Value->isThunk() && isCheap(*Value->Body))
      Value = changed(Value->Body);
    if (Value->Kind == Expr::Value)
      return learn(Var, {Fact::Alias, changed(Value)});
    B.append(&E);
    learn(Var, {Var->Pinned ? Fact::Opaque : Fact::Defined, Value});
    if (Value->is(Op::Force))
      alias(Value->Operands[0].Var, Var);
  }

  static bool isCheap(const Expr &E) {
    return E.Kind == Expr::Value || E.Kind == Expr::Construct ||
           E.isFunction() || (isTotalPrimitive(E) && isArithmetic(E.Operator));
  }

  void letRec(Expr &E, Block &B) {
    for (auto [Var, Value] : E.Bindings)
      learn(Var, {Fact::Opaque, Value});
    for (const Binding &Bound : E.Bindings)
      lambda(*Bound.Value);
    auto [Var, Value] = E.Bindings[0];
    if (E.Bindings.size() == 1 && !Var->Pinned)
      learn(Var, {Fact::Recursive, Value});
    B.append(&E);
  }

  /// Returns what to go on with, or null if the match stays.
  Expr *match(Expr &E, Block &B) {
    Atom Subject = E.Operands[0];
    const Expr *Data = definition(Subject, Expr::Construct);
    if (!Subject.Var || Data) {
      const Case &Taken = Data ? E.caseFor(Data->Con) : E.caseFor(Subject.Int);
      // What the value analysis proved dead need not be well-typed.
      if (Subject.Text || !Taken.accepts(Data ? Data->Con : nullptr))
        return changed(P.primitive(Op::Raise, P.string("Assert_failure")));
      if (Data)
        for (auto [Field, Content] : zip(Taken.Fields, Data->Operands))
          alias(Field, Content);
      return changed(Taken.Body);
    }
    if (E.Cases.size() == 1) {
      assume(Subject, E.Cases[0]);
      Expr *Rest = E.Cases[0].Body;
      B.append(&E);
      return Rest;
    }
    for (Case &Arm : E.Cases)
      Arm.Body = block(Arm.Body, [&] { assume(Subject, Arm); });
    return nullptr;
  }

  void assume(Atom Subject, const Case &Arm) {
    if (Arm.isBlock())
      learn(Subject.Var,
            {Fact::Defined,
             P.construct(Arm.Con, to_vector_of<Atom>(Arm.Fields))});
    else if (!Arm.IsDefault)
      alias(Subject.Var, Arm.Con ? Atom(Arm.Con) : Atom::integer(Arm.Int));
  }

  Expr *force(const Expr &E) {
    Atom Operand = E.Operands[0];
    Fact Known = Facts.lookup(Operand.Var);
    if (Known.Kind == Fact::Moving)
      return Known.Value->Body;
    if (!Operand.Var || (Known.Value && !Known.Value->isThunk()))
      return changed(P.value(Operand));
    return nullptr;
  }

  /// Returns something simpler, or null.
  Expr *fold(const Expr &E) {
    if (E.Operands.size() != 2)
      return nullptr;
    Atom A = E.Operands[0], B = E.Operands[1];
    if (E.is(Op::Concat))
      return A.Text && B.Text && A.Text->size() + B.Text->size() <= 1000
                 ? changed(P.value(P.string(*A.Text + *B.Text)))
                 : nullptr;
    if (A.isInteger() && B.isInteger()) {
      std::optional<int64_t> Result =
          computeArithmetic(E.Operator, A.Int, B.Int);
      if (!Result)
        return nullptr;
      return changed(P.value(isRelation(E.Operator) ? P.boolean(*Result)
                                                    : Atom::integer(*Result)));
    }
    if ((E.is(Op::Add) || E.is(Op::Mul)) && A.isInteger())
      return changed(P.primitive(E.Operator, {B, A}));
    if (!B.isInteger())
      return nullptr;
    if (B.Int == 1 ? E.is(Op::Mul) || E.is(Op::Div)
                   : B.Int == 0 && (E.is(Op::Add) || E.is(Op::Sub)))
      return changed(P.value(A));
    const Expr *Inner = definition(A, Expr::Primitive);
    if (!Inner || B.Int != 0 || !isRelation(E.Operator))
      return nullptr;
    // Any value equals a constant only if it is the same word.
    bool TestsForConstant =
        isStructural(Inner->Operator) && (E.is(Op::Eq) || E.is(Op::Ne)) &&
        any_of(Inner->Operands, [](Atom Side) { return Side.isInteger(); });
    if (Inner->is(Op::Sign) || TestsForConstant)
      return changed(P.primitive(E.Operator, Inner->Operands));
    return nullptr;
  }

  bool isKnownFunction(Atom Operand) const {
    const Expr *Lambda = definition(Operand, Expr::Lambda);
    return Lambda && Lambda->isFunction();
  }

  ArgumentKnowledge knowledge(ArrayRef<Atom> Arguments) const {
    ArgumentKnowledge Best = ArgumentKnowledge::None;
    for (Atom Argument : Arguments)
      if (isKnownFunction(Argument))
        return ArgumentKnowledge::Function;
      else if (definition(Argument, Expr::Construct))
        Best = ArgumentKnowledge::Data;
    return Best;
  }

  bool afford(std::optional<unsigned> Cost) {
    if (!Cost || *Cost > Growth || CopyDepth == MaxCopyDepth)
      return false;
    Growth -= *Cost;
    return true;
  }

  Expr *simplifyCopy(Expr *Copy, Block &B) {
    ++CopyDepth;
    Copy = simplify(Copy, B);
    --CopyDepth;
    return changed(Copy);
  }

  Expr *enter(const Expr &Lambda, const Expr &Call) {
    for (auto [Param, Argument] : zip(Lambda.Params, Call.arguments()))
      alias(Param, Argument);
    return Lambda.Body;
  }

  Expr *apply(Expr &E, Block &B) {
    if (!isKnownFunction(E.Operands[0]))
      return &E;
    Fact Callee = Facts.lookup(E.callee());
    Expr &Lambda = *Callee.Value;
    size_t Arity = Lambda.Params.size();
    if (E.arguments().size() < Arity)
      return changed(simplify(completeCall(E, Lambda), B));
    if (E.arguments().size() > Arity) {
      Variable *Result = P.variable("fn");
      Expr *First = P.apply(E.Operands[0], E.arguments().take_front(Arity));
      Expr *Rest = P.apply(Result, E.arguments().drop_front(Arity));
      return changed(simplify(P.let(Result, First, Rest), B));
    }
    if (Callee.Kind == Fact::Moving)
      return simplify(enter(Lambda, E), B);
    if (Callee.Kind == Fact::Defined &&
        afford(inliningCost(Lambda, knowledge(E.arguments()))))
      return simplifyCopy(enter(*P.clone(&Lambda), E), B);
    if (Callee.Kind == Fact::Recursive &&
        knowledge(E.arguments()) == ArgumentKnowledge::Function)
      return specializeCall(E, {E.callee(), &Lambda}, B);
    return &E;
  }

  /// A partial application is a lambda that makes the full call.
  Expr *completeCall(Expr &E, const Expr &Lambda) {
    SmallVector<Variable *> Missing;
    for (Variable *Param : drop_begin(Lambda.Params, E.arguments().size()))
      Missing.push_back(P.variableLike(*Param));
    append_range(E.Operands, Missing);
    return P.lambda(Missing, &E);
  }

  Expr *specializeCall(Expr &E, const Binding &Function, Block &B) {
    std::optional<unsigned> Cost = specializationCost(*Function.Value);
    if (!Cost)
      return &E;
    BitVector Fixed = findStaticParameters(Function);
    for (auto [I, Argument] : enumerate(E.arguments()))
      if (!isKnownFunction(Argument))
        Fixed.reset(I);
    if (Fixed.none() || !afford(Cost))
      return &E;
    return simplifyCopy(specialize(P, Function, E, Fixed), B);
  }

  Program &P;
  Uses Usages;
  unsigned &Growth;
  unsigned CopyDepth = 0;
  bool Changed = false;
  DenseMap<const Variable *, Fact> Facts;
  std::vector<std::pair<const Variable *, Fact>> Undo;
};

} // namespace

bool simplify(Program &P, unsigned &Growth) {
  return Simplifier(P, Growth).run();
}

} // namespace fixopt::ml
