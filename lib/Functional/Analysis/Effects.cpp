// Each lambda has the effects of its own operators and of all that it enters.
// One that lies on a cycle of the call graph may also diverge, unless the cycle
// is a recursion that has to end.
#include "fixopt/Functional/Effects.h"

#include "fixopt/Functional/Combinators.h"
#include "fixopt/Solver/GraphOrders.h"
#include "fixopt/Solver/Solve.h"

using namespace llvm;

namespace fixopt::ml {

static constexpr Combinator Combinators[] = {
    {"List.fold_left", "foldl", 3, 2, 2},
    {"List._fold_lefti", "foldli", 3, 3, 2},
    {"List.fold_right", "foldr", 3, 2, 1},
    {"List.map", "map", 2, 1, 1},
    {"List.mapi", "mapi", 2, 2, 1},
    {"List.filter", "filter", 2, 1, 1},
    {"List.filter_map", "filter_map", 2, 1, 1},
    {"List.concat_map", "concat_map", 2, 1, 1},
    {"List._tabulate", "tabulate", 2, 1, 1},
    {"List.rev", "rev", 1, 0, 0},
    {"@", "append", 2, 0, 0},
    {"Tree.map", "tree_map", 2, 1, 1},
    {"Tree.fold", "tree_fold", 3, 2, 2},
    {"Tree.to_list", "to_list", 1, 0, 0},
    {"Tree.from_list", "from_list", 1, 0, 0}};

ArrayRef<Combinator> allCombinators() { return Combinators; }

const Combinator *combinatorCalled(const Expr &E) {
  if (E.callee() && E.callee()->Pinned)
    for (const Combinator &Known : Combinators)
      if (Known.Name == E.callee()->Name && Known.Arity == E.arguments().size())
        return &Known;
  return nullptr;
}

namespace {

/// Looks for a parameter that gets strictly nearer to an end in every call of
/// a function to itself: a part of what it was, or a counter one step closer to
/// a bound that a test has just shown it has not reached.
class Descent {
public:
  Descent(const Variable *Name, const Uses &Usages)
      : Name(Name), Usages(Usages), Params(Usages[Name].Definition->Params),
        Descends(Params.size(), true) {
    visit(*Usages[Name].Definition->Body);
  }

  bool ends() const { return Descends.any(); }

private:
  /// What a test has shown: Low < High, or else Low <= High.
  struct Bound {
    Atom Low, High;
    bool IsStrict;
  };

  void visit(const Expr &E) {
    if (E.callee() == Name && E.arguments().size() >= Params.size()) {
      for (size_t I = 0; I < Params.size(); ++I)
        if (Wholes.lookup(E.arguments()[I].Var) != Params[I] && !counts(E, I))
          Descends.reset(I);
    }
    if (E.Kind != Expr::Match)
      return forEachChild(E, [&](const Expr *Child) { visit(*Child); });
    const Variable *Subject = E.Operands[0].Var;
    for (const Case &Arm : E.Cases) {
      for (const Variable *Field : Arm.Fields)
        Wholes[Field] = Wholes.lookup_or(Subject, Subject);
      size_t Mark = Bounds.size();
      assume(Usages[Subject].Definition, Arm);
      visit(*Arm.Body);
      Bounds.resize(Mark);
    }
  }

  void assume(const Expr *Test, const Case &Arm) {
    if (!Test || Test->Kind != Expr::Primitive || Test->Operator < Op::Lt ||
        Test->Operator > Op::Ge || Arm.IsDefault)
      return;
    bool Holds = Arm.Int, Ascends = Test->is(Op::Lt) || Test->is(Op::Le);
    bool IsStrict = Test->is(Op::Lt) || Test->is(Op::Gt);
    Bounds.push_back({Test->Operands[Holds != Ascends],
                      Test->Operands[Holds == Ascends], IsStrict == Holds});
  }

  bool isFixed(Atom Limit, const Expr &Call) const {
    const auto *Param = find(Params, Limit.Var);
    return Limit.isInteger() ||
           (Param != Params.end()
                ? Call.arguments()[Param - Params.begin()].Var == Limit.Var
                : Usages[Limit.Var].Depth <= Usages[Name].Depth);
  }

  /// Only small constant limits, or strict tests and steps of one, rule out
  /// that the counter wraps around.
  bool counts(const Expr &Call, size_t I) {
    static constexpr int64_t Small = int64_t(1) << 40;
    const Expr *Step = Usages[Call.arguments()[I].Var].Definition;
    if (!Step || !(Step->is(Op::Add) || Step->is(Op::Sub)) ||
        Step->Operands[0].Var != Params[I] || !Step->Operands[1].isInteger())
      return false;
    int64_t Stride = Step->Operands[1].Int;
    bool Up = Step->is(Op::Add);
    // Calls that went in opposite directions, or to two limits, prove nothing.
    for (const Bound &Known : Bounds) {
      Atom Counter = Up ? Known.Low : Known.High;
      Atom Limit = Up ? Known.High : Known.Low;
      bool CannotWrap = (Known.IsStrict && Stride == 1) ||
                        (Limit.isInteger() && std::abs(Limit.Int) < Small &&
                         Stride > 0 && Stride < Small);
      if (Counter.Var == Params[I] && CannotWrap && isFixed(Limit, Call) &&
          Courses.try_emplace(I, Up, Limit.Var).first->second ==
              std::pair(Up, Limit.Var))
        return true;
    }
    return false;
  }

  const Variable *Name;
  const Uses &Usages;
  ArrayRef<Variable *> Params;
  BitVector Descends;
  /// For a field, the outermost value that it is a part of.
  DenseMap<const Variable *, const Variable *> Wholes;
  SmallVector<Bound> Bounds;
  /// The direction and the limit of each counter.
  std::map<size_t, std::pair<bool, Variable *>> Courses;
};

} // namespace

class EffectConstraints {
public:
  using Lattice = EffectLattice;

  EffectConstraints(const Program &P, const Uses &Usages,
                    const ValueAnalysis &Values, Effects &Result)
      : Usages(Usages), Values(Values), Result(Result) {
    collect(P.Main, nodeFor(nullptr));
    Callees = Digraph(Nodes.size(), Edges);
    Callers = Callees.reversed();
    markDivergence();
    Solved = solve(*this).Values;
    summarize(P.Main);
  }

  const Lattice &lattice() const { return Sets; }
  const Digraph &influences() const { return Callers; }
  template <class Reader>
  void evaluate(Unknown X, Reader &Read, EffectSet &Out) {
    Out = Nodes[X].Own;
    for (Unknown Callee : Callees.successors(X))
      Out |= Read(Callee);
  }

private:
  struct Node {
    const Variable *Name = nullptr;
    EffectSet Own = 0;
    /// Whether it does nothing but compute with what it has captured.
    bool IsArithmetic = true;
    /// Whether it reaches itself other than by a call of its name.
    bool ReentersIndirectly = false;
  };
  struct Step {
    EffectSet Own = 0;
    SmallVector<const Expr *> Entered;
  };

  unsigned nodeFor(const Expr *Lambda) {
    auto [Entry, IsNew] = Indices.try_emplace(Lambda, Nodes.size());
    if (IsNew)
      Nodes.emplace_back();
    return Entry->second;
  }

  Step call(const Variable *Function, unsigned Arguments) const {
    const Expr *Known = Usages[Function].Definition;
    if (Known && Known->isFunction() && Known->Params.size() >= Arguments)
      return Known->Params.size() == Arguments ? Step{0, {Known}} : Step{};
    if (Values.valuesOf(Function).empty())
      return {AnyEffect};
    return {0, Values.bodiesEntered(Function, Arguments)};
  }

  Step primitive(const Expr &E) const {
    if (isTotalPrimitive(E))
      return {};
    if (E.is(Op::Div) || E.is(Op::Mod))
      return {DividesByZero};
    if (E.is(Op::Raise))
      return {Raises};
    if (isStructural(E.Operator))
      return {any_of(E.Operands, [&](Atom A) { return Values.mayHoldCode(A); })
                  ? AnyEffect
                  : EffectSet(0)};
    if (!E.is(Op::Force))
      return {Prints};
    Step Forced{Values.isComplete() ? EffectSet(0) : AnyEffect};
    for (unsigned Index : Values.valuesOf(E.Operands[0].Var))
      if (Values[Index].Kind == AbstractValue::Thunk)
        Forced.Entered.push_back(Values[Index].Origins[0]);
    return Forced;
  }

  Step step(const Expr &E) const {
    if (E.Kind == Expr::Primitive)
      return primitive(E);
    if (E.Kind != Expr::Apply)
      return {};
    // Looking through a combinator keeps its callers apart.
    if (const Combinator *Known = combinatorCalled(E))
      return Known->FunctionArity
                 ? call(E.arguments()[0].Var, Known->FunctionArity)
                 : Step{};
    return call(E.callee(), E.arguments().size());
  }

  void collect(const Expr *E, unsigned Around) {
    if (E->Kind == Expr::Lambda)
      Around = nodeFor(E);
    for (auto [Var, Value] : E->Bindings)
      if (Value->Kind == Expr::Lambda) {
        Node &Own = Nodes[nodeFor(Value)];
        Own.Name = Var;
        // It may need its own value.
        if (Value->isThunk() && E->Kind == Expr::LetRec)
          Own.Own |= Raises | Diverges;
      }
    Step Next = step(*E);
    Nodes[Around].Own |= Next.Own;
    if (E->Kind == Expr::Apply ||
        any_of(E->Cases, [](const Case &Arm) { return Arm.isBlock(); }))
      Nodes[Around].IsArithmetic = false;
    for (const Expr *Lambda : Next.Entered) {
      Edges.emplace_back(Around, nodeFor(Lambda));
      if (Edges.back().second == Around &&
          (E->callee() != Nodes[Around].Name ||
           E->arguments().size() != Lambda->Params.size()))
        Nodes[Around].ReentersIndirectly = true;
    }
    forEachChild(*E, [&](const Expr *Child) { collect(Child, Around); });
  }

  void markDivergence() {
    StrongComponents Components(Callees);
    for (unsigned C = 0; C < Components.size(); ++C) {
      ArrayRef<unsigned> Members = Components.members(C);
      Node &First = Nodes[Members[0]];
      // Arithmetic thunks force only older ones, so their chains are finite.
      if (!Components.isCyclic(Members[0]) ||
          all_of(Members, [&](unsigned X) { return Nodes[X].IsArithmetic; }))
        continue;
      if (Members.size() > 1 || !First.Name || First.ReentersIndirectly ||
          !Descent(First.Name, Usages).ends())
        First.Own |= Diverges;
    }
  }

  EffectSet summarize(const Expr *E) {
    Step Next = step(*E);
    for (const Expr *Lambda : Next.Entered)
      Next.Own |= Solved[Indices.lookup(Lambda)];
    forEachChild(*E, [&](const Expr *Child) { Next.Own |= summarize(Child); });
    return Result.Table[E] = E->Kind == Expr::Lambda ? 0 : Next.Own;
  }

  const Uses &Usages;
  const ValueAnalysis &Values;
  Effects &Result;
  Lattice Sets;
  std::vector<Node> Nodes;
  DenseMap<const Expr *, unsigned> Indices;
  std::vector<Digraph::Edge> Edges;
  Digraph Callees, Callers;
  std::vector<EffectSet> Solved;
};

Effects::Effects(const Program &P, const Uses &Usages,
                 const ValueAnalysis &Values) {
  EffectConstraints Solved(P, Usages, Values, *this);
}

} // namespace fixopt::ml
