// There is an unknown for each variable, each expression, and each prefix of an
// application. Most constraints pull from what they need, and the local solver
// finds their dependencies. A parameter cannot know who will call it, so
// arguments are connected between solutions, until no new call appears.
#include "fixopt/Functional/ValueAnalysis.h"

#include "fixopt/Solver/RecursiveSolver.h"
#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/Sequence.h"

using namespace llvm;

namespace fixopt::ml {

class ValueConstraints {
public:
  using Lattice = IndexSetLattice;

  ValueConstraints(const Program &P, ValueAnalysis &Result,
                   ValueAnalysis::Precision Mode, uint64_t Budget)
      : Result(Result), Values(Result.Values),
        IsCoarse(Mode == ValueAnalysis::Coarse), Budget(Budget) {
    describe(P.Main);
    while (!Reached.empty()) {
      const Expr *Lambda = Reached.pop_back_val();
      Unknown Body = describe(Lambda->Body);
      flow(Body, unknownFor(Lambda));
    }
  }

  void solve() {
    auto All = to_vector(seq<Unknown>(Constraints.size()));
    do {
      Result.Sets = solveLocally(*this, All).Values;
      if (Work > Budget)
        return Result.Sets.clear();
    } while (connectArguments());
    Result.Complete = true;
  }

  const Lattice &lattice() const { return Sets; }

  template <class Reader>
  void evaluate(Unknown X, Reader &Read, IndexSet &Out) {
    Out.clear();
    if (Work > Budget)
      return;
    const Constraint &Own = Constraints[X];
    auto Include = [&](Unknown Y) { append_range(Out, Read(Y)); };
    for_each(Own.Sources, Include);
    if (Own.Seed != NoNode)
      Out.push_back(Own.Seed);
    IndexSet Subjects;
    if (Own.Kind != Constraint::Plain)
      Subjects = Read(Own.Subject);
    for (unsigned Index : Subjects) {
      const AbstractValue &Value = Values[Index];
      const Expr *Origin = Value.Origins.empty() ? nullptr : Value.Origins[0];
      bool Matches =
          Value.Kind == AbstractValue::Data && Origin->Con == Own.Con;
      if (Own.Kind == Constraint::Field && Matches) {
        for (Unknown Y : FieldSources[Index][Own.Index])
          Include(Y);
      } else if (Own.Kind == Constraint::Guarded && Matches) {
        Include(Own.Operand);
        break;
      } else if (Own.Kind == Constraint::Force) {
        if (Value.Kind == AbstractValue::Thunk)
          Include(Result.Unknowns.lookup(Origin));
        else
          Out.push_back(Index);
      } else if (Own.Kind == Constraint::Call &&
                 Value.Kind == AbstractValue::Function) {
        if (Value.Given + 1 == Origin->Params.size())
          Include(Result.Unknowns.lookup(Origin));
        else
          Out.push_back(Index + 1);
      }
    }
    Work += 1 + Own.Sources.size() + Subjects.size() + Out.size();
    Lattice::normalize(Out);
  }

private:
  struct Constraint {
    enum Form {
      Plain,
      /// A field of the subject's values with constructor Con.
      Field,
      /// The operand, if the subject can have constructor Con.
      Guarded,
      Force,
      /// The subject applied to the operand.
      Call
    };
    Form Kind = Plain;
    Unknown Subject = 0, Operand = 0;
    const Constructor *Con = nullptr;
    unsigned Index = 0;
    unsigned Seed = NoNode;
    SmallVector<Unknown, 2> Sources;
  };

  Unknown add(Constraint New) {
    Constraints.push_back(std::move(New));
    return Constraints.size() - 1;
  }

  Unknown seeded(unsigned Value) {
    Constraint New;
    New.Seed = Value;
    return add(New);
  }

  unsigned newValue(AbstractValue New) {
    Values.push_back(std::move(New));
    return Values.size() - 1;
  }

  bool flow(Unknown From, Unknown To) {
    if (!Flows.insert({From, To}).second)
      return false;
    Constraints[To].Sources.push_back(From);
    return true;
  }

  Unknown unknownFor(const void *Key) {
    auto [Entry, IsNew] = Result.Unknowns.try_emplace(Key, Constraints.size());
    if (IsNew)
      add({});
    return Entry->second;
  }

  Unknown literal(Atom Literal) {
    auto Kind = Literal.Text ? AbstractValue::String : AbstractValue::Integer;
    if (IsCoarse)
      Literal = Atom::integer(Kind);
    auto [Entry, IsNew] = Literals.try_emplace(
        std::tuple(Literal.Text, Literal.Con, Literal.Int), Constraints.size());
    if (IsNew)
      seeded(newValue({Kind, {}, Literal}));
    return Entry->second;
  }

  /// A lambda's body counts from the first mention of its name.
  Unknown use(Atom Operand) {
    if (!Operand.Var)
      return literal(Operand);
    const Expr *Definition = Definitions.lookup(Operand.Var);
    if (Definition && Definition->Kind == Expr::Lambda &&
        Mentioned.insert(Definition).second)
      Reached.push_back(Definition);
    return unknownFor(Operand.Var);
  }

  /// A function with more arguments given has the next index.
  Unknown lambda(const Expr *E) {
    unknownFor(E);
    for (const Variable *Param : E->Params)
      unknownFor(Param);
    unsigned First = newValue(
        {E->isThunk() ? AbstractValue::Thunk : AbstractValue::Function, {E}});
    for (unsigned Given = 1; Given < E->Params.size(); ++Given)
      newValue({AbstractValue::Function, {E}, {}, Given});
    return seeded(First);
  }

  Unknown data(const Expr *E) {
    unsigned Index = NoNode;
    if (IsCoarse)
      for (const Atom &Field : E->Operands)
        if (const Expr *Inner = Definitions.lookup(Field.Var))
          if (Inner->Kind == Expr::Construct && Inner->Con == E->Con &&
              !E->Con->Name.empty())
            Index = DataIndices.lookup(Inner);
    if (Index == NoNode)
      Index = newValue({AbstractValue::Data});
    Values[Index].Origins.push_back(E);
    DataIndices[E] = Index;
    FieldSources[Index].resize(E->Operands.size());
    for (auto [I, Field] : enumerate(E->Operands))
      FieldSources[Index][I].push_back(use(Field));
    return seeded(Index);
  }

  Unknown primitive(const Expr *E) {
    SmallVector<Unknown, 2> Operands;
    for (const Atom &Operand : E->Operands)
      Operands.push_back(use(Operand));
    if (E->is(Op::Force))
      return add({Constraint::Force, Operands[0]});
    if (E->is(Op::Raise))
      return add({});
    Atom Example;
    if (E->is(Op::Concat) || E->is(Op::StringOfInt))
      Example.Text = &AnyText;
    if (IsCoarse)
      return literal(Example);
    return seeded(newValue(
        {Example.Text ? AbstractValue::String : AbstractValue::Integer, {E}}));
  }

  Unknown application(const Expr *E) {
    Unknown Function = use(E->Operands[0]);
    ArrayRef<Atom> Arguments = E->arguments();
    const Expr *Known = Definitions.lookup(E->callee());
    if (Known && Known->isFunction() &&
        Known->Params.size() <= Arguments.size()) {
      for (auto [Param, Argument] : zip(Known->Params, Arguments)) {
        Unknown Source = use(Argument);
        flow(Source, unknownFor(Param));
      }
      Function = unknownFor(Known);
      Arguments = Arguments.drop_front(Known->Params.size());
    }
    for (const Atom &Argument : Arguments)
      Calls.push_back(Function =
                          add({Constraint::Call, Function, use(Argument)}));
    return Function;
  }

  Unknown match(const Expr *E) {
    Unknown Subject = use(E->Operands[0]), Joined = add({});
    for (const Case &Arm : E->Cases) {
      for (auto [I, Field] : enumerate(Arm.Fields))
        Result.Unknowns[Field] =
            add({Constraint::Field, Subject, 0, Arm.Con, unsigned(I)});
      Unknown Body = describe(Arm.Body);
      if (Arm.isBlock())
        Body = add({Constraint::Guarded, Subject, Body, Arm.Con});
      flow(Body, Joined);
    }
    return Joined;
  }

  Unknown describe(const Expr *E) {
    for (; E->isLet(); E = E->Body)
      for (auto [Var, Value] : E->Bindings) {
        Unknown Own =
            Value->Kind == Expr::Lambda ? lambda(Value) : describe(Value);
        Definitions[Var] = Value;
        Result.Unknowns[Var] = Own;
      }
    switch (E->Kind) {
    case Expr::Value:
      return use(E->Operands[0]);
    case Expr::Primitive:
      return primitive(E);
    case Expr::Construct:
      return data(E);
    case Expr::Apply:
      return application(E);
    case Expr::Match:
      return match(E);
    default:
      Reached.push_back(E);
      return lambda(E);
    }
  }

  bool connectArguments() {
    bool Changed = false;
    for (Unknown X : Calls)
      for (unsigned Index : Result.Sets[Constraints[X].Subject]) {
        const AbstractValue &Callee = Values[Index];
        if (Callee.Kind == AbstractValue::Function)
          Changed |= flow(Constraints[X].Operand,
                          unknownFor(Callee.Origins[0]->Params[Callee.Given]));
      }
    return Changed;
  }

  ValueAnalysis &Result;
  std::vector<AbstractValue> &Values;
  bool IsCoarse;
  uint64_t Budget, Work = 0;
  Lattice Sets;
  const std::string AnyText;

  std::vector<Constraint> Constraints;
  std::vector<Unknown> Calls;
  DenseSet<std::pair<Unknown, Unknown>> Flows;
  DenseMap<const Variable *, const Expr *> Definitions;
  DenseMap<const Expr *, unsigned> DataIndices;
  DenseMap<unsigned, SmallVector<SmallVector<Unknown, 1>, 2>> FieldSources;
  std::map<std::tuple<const std::string *, const Constructor *, int64_t>,
           Unknown>
      Literals;
  DenseSet<const Expr *> Mentioned;
  SmallVector<const Expr *> Reached;
};

ValueAnalysis::ValueAnalysis(const Program &P, Precision Mode,
                             uint64_t Budget) {
  ValueConstraints(P, *this, Mode, Budget).solve();
}

ArrayRef<unsigned> ValueAnalysis::lookup(const void *Key) const {
  unsigned X = Unknowns.lookup_or(Key, NoNode);
  return X < Sets.size() ? Sets[X] : ArrayRef<unsigned>();
}

static AbstractValue::Form kindOfLiteral(Atom Literal) {
  return Literal.Text ? AbstractValue::String : AbstractValue::Integer;
}

// An empty set may only mean that the variable is in code that nothing calls
// yet, such as a rule of deforestation. So it proves nothing.

bool ValueAnalysis::isAlways(Atom Operand, AbstractValue::Form Kind) const {
  if (!Operand.Var)
    return kindOfLiteral(Operand) == Kind;
  ArrayRef<unsigned> Set = valuesOf(Operand.Var);
  return !Set.empty() &&
         all_of(Set, [&](unsigned I) { return Values[I].Kind == Kind; });
}

bool ValueAnalysis::isNever(Atom Operand, AbstractValue::Form Kind) const {
  if (!Operand.Var)
    return kindOfLiteral(Operand) != Kind;
  ArrayRef<unsigned> Set = valuesOf(Operand.Var);
  return !Set.empty() &&
         none_of(Set, [&](unsigned I) { return Values[I].Kind == Kind; });
}

bool ValueAnalysis::mayHoldCode(Atom Operand) const {
  static constexpr unsigned MaxSteps = 10'000;
  if (!Operand.Var)
    return false;
  SmallVector<unsigned> Work(valuesOf(Operand.Var));
  DenseSet<unsigned> Seen;
  for (unsigned Steps = 0; !Work.empty();) {
    unsigned Index = Work.pop_back_val();
    if (Values[Index].Kind >= AbstractValue::Function || ++Steps > MaxSteps)
      return true;
    if (Values[Index].Kind == AbstractValue::Data && Seen.insert(Index).second)
      for (const Expr *Origin : Values[Index].Origins)
        for (const Atom &Field : Origin->Operands)
          append_range(Work, valuesOf(Field.Var));
  }
  return !Complete;
}

const Constructor *
ValueAnalysis::onlyConstructor(ArrayRef<unsigned> Set) const {
  const Constructor *Only = nullptr;
  for (unsigned Index : Set) {
    const AbstractValue &Value = Values[Index];
    if (Value.Kind != AbstractValue::Data ||
        (Only && Only != Value.Origins[0]->Con))
      return nullptr;
    Only = Value.Origins[0]->Con;
  }
  return Only;
}

SmallVector<const Expr *>
ValueAnalysis::bodiesEntered(const Variable *Function,
                             unsigned Arguments) const {
  SmallVector<const Expr *> Entered;
  IndexSet Current(valuesOf(Function));
  while (Arguments--) {
    IndexSet Next;
    for (unsigned Index : Current) {
      const AbstractValue &Value = Values[Index];
      if (Value.Kind != AbstractValue::Function)
        continue;
      if (Value.Given + 1 < Value.Origins[0]->Params.size()) {
        Next.push_back(Index + 1);
        continue;
      }
      Entered.push_back(Value.Origins[0]);
      append_range(Next, resultsOf(Value.Origins[0]));
    }
    IndexSetLattice::normalize(Next);
    Current = std::move(Next);
  }
  return Entered;
}

} // namespace fixopt::ml
