// One demand-driven system serves all three approaches: they differ only in the
// context that a call leads to, and in where a context's inputs come from.
#include "fixopt/Analysis/Interprocedural/ProgramConstants.h"

#include "Unknowns.h"
#include "fixopt/Analysis/Interprocedural/CopySummaries.h"
#include "llvm/ADT/SetVector.h"

using namespace llvm;

namespace fixopt {

static cl::opt<CallApproach>
    Chosen("fixopt-ipcp-approach", cl::init(CallApproach::Functional),
           cl::desc("How constants travel through calls"),
           cl::values(clEnumValN(CallApproach::Summaries, "summaries",
                                 "copy-constant summaries"),
                      clEnumValN(CallApproach::Functional, "functional",
                                 "a context for each tuple of inputs"),
                      clEnumValN(CallApproach::CallStrings, "call-strings",
                                 "a context for each string of call sites")));
static cl::opt<unsigned> StringDepth("fixopt-ipcp-depth", cl::init(1),
                                     cl::desc("The length of call strings"));
static cl::opt<unsigned> ContextBudget(
    "fixopt-ipcp-budget", cl::init(2000),
    cl::desc(
        "Nodes that the further contexts of one function may have together"));

CallApproach chosenCallApproach() { return Chosen; }

namespace {

using U = UnknownTable;
using Procedure = ProgramModel::Procedure;
constexpr unsigned MaxGlobals = ProgramModel::MaxGlobals,
                   FirstParameterPort = ProgramModel::FirstParameterPort;

/// Context i, for each procedure i, is the common one. It takes the calls that
/// have none of their own, and those from outside.
class ContextSystem {
public:
  using Lattice = ConstantDomain::Lattice;
  using Value = ConstantValue;
  using Reader = function_ref<const Value &(Unknown)>;

  struct Context {
    unsigned Owner;
    /// Functional: the constant inputs, by port.
    SmallVector<std::pair<unsigned, Constant *>, 2> Inputs;
    /// Call strings: the last sites, newest first, and who leads here.
    SmallVector<CallBase *, 1> Sites;
    SmallVector<std::pair<unsigned, CallBase *>, 1> Callers;
  };

  ContextSystem(const ProgramModel &Model, CallApproach Approach)
      : Model(Model), Approach(Approach), Spent(Model.procedures().size()) {
    for (unsigned Index = 0; Index < Model.procedures().size(); ++Index)
      Contexts.push_back({Index});
    if (Approach == CallApproach::Summaries)
      Summaries.emplace(Model);
    if (Approach != CallApproach::Functional)
      enumerateCallStrings(Approach == CallApproach::Summaries ? 0
                                                               : StringDepth);
  }

  Lattice lattice() const { return {}; }

  void evaluate(Unknown X, Reader Read, Value &Result) {
    U::Key K = Unknowns.keyOf(X);
    Evaluation Here{*this, Read, K.Scope, procedureOf(K.Scope)};
    switch (K.What) {
    case U::Node:
      Result = Here.ofNode(K.Index);
      return;
    case U::GlobalAtStart:
      Result = Here.atStart(K.Index, K.Global);
      return;
    case U::AfterCall:
      Result = Here.afterCall(*Here.P.Calls[K.Index], K.Global);
      return;
    case U::Input:
    case U::Entered:
      Result = Here.input(K.What == U::Input ? K.Index : NoNode);
      return;
    case U::Output:
      Result = Here.output(K.Index);
      return;
    case U::Survey:
      Result = Here.survey();
      return;
    }
  }

  const Procedure &procedureOf(unsigned Scope) const {
    return Model.procedures()[Contexts[Scope].Owner];
  }

  UnknownTable Unknowns;
  std::deque<Context> Contexts;
  const Function *OverBudget = nullptr;

private:
  /// Past the procedure's budget, the common context.
  template <class Key>
  unsigned contextFor(std::map<std::pair<unsigned, Key>, unsigned> &Known,
                      Context New, Key Identity) {
    unsigned Owner = New.Owner;
    if (Identity.empty())
      return Owner;
    auto [It, IsNew] = Known.try_emplace({Owner, std::move(Identity)}, Owner);
    if (!IsNew)
      return It->second;
    const Procedure &P = Model.procedures()[Owner];
    if (Spent[Owner] >= ContextBudget) {
      OverBudget = &P.F;
      return Owner;
    }
    Spent[Owner] += P.Graph.size();
    Contexts.push_back(std::move(New));
    return It->second = Contexts.size() - 1;
  }

  void enumerateCallStrings(unsigned Depth) {
    std::map<std::pair<unsigned, SmallVector<CallBase *, 1>>, unsigned> Known;
    for (unsigned Scope = 0; Scope < Contexts.size(); ++Scope)
      for (CallBase *Call : procedureOf(Scope).Calls) {
        SmallVector<CallBase *, 1> Sites{Call};
        Sites.append(Contexts[Scope].Sites);
        Sites.truncate(std::min<size_t>(Sites.size(), Depth));
        unsigned Target = Targets[{Scope, Call}] =
            contextFor(Known, {Model.calleeOf(*Call), {}, Sites}, Sites);
        Contexts[Target].Callers.emplace_back(Scope, Call);
      }
  }

  struct Evaluation {
    Value get(U::Key K) const { return Read(S.Unknowns(K)); }
    Value read(unsigned Node) const {
      return Node == NoNode ? Value::top() : get({U::Node, Scope, Node});
    }
    bool reaches(const Instruction &I) const {
      return !read(P.Graph.nodeOfBlock(P.Flow.index(I))).isBottom();
    }

    Value ofNode(unsigned Index) const {
      ConstantDomain Domain(nullptr, [this](llvm::Value &V, ArrayRef<Value>) {
        return ofOutside(V);
      });
      Value Result;
      auto ReadHere = [&](unsigned Node) -> const Value & {
        return Read(S.Unknowns({U::Node, Scope, Node}));
      };
      SparseValueSystem(P.Graph, Domain).evaluate(Index, ReadHere, Result);
      return Result;
    }

    Value ofOutside(llvm::Value &V) const {
      if (auto *Parameter = dyn_cast<Argument>(&V))
        return get(
            {U::Input, Scope, FirstParameterPort + Parameter->getArgNo()});
      auto &I = cast<Instruction>(V);
      if (unsigned Global = S.Model.globalLoadedBy(I); Global != NoNode)
        return globalBefore(P.Flow.index(I), Global, &I);
      auto *Call = dyn_cast<CallBase>(&I);
      return Call && seesResultsOf(*Call)
                 ? afterCall(*Call, ProgramModel::ResultPort)
                 : Value::top();
    }

    Value given(CallBase &Call, unsigned Port) const {
      return Port < MaxGlobals ? globalBefore(P.Flow.index(Call), Port, &Call)
                               : read(argumentNode(P, Call, Port));
    }

    /// NoNode while the call is not known to happen.
    unsigned targetOf(CallBase &Call) const {
      if (!reaches(Call))
        return NoNode;
      if (S.Approach != CallApproach::Functional)
        return S.Targets.at({Scope, &Call});
      Context New{S.Model.calleeOf(Call)};
      const Procedure &Callee = S.Model.procedures()[New.Owner];
      for (unsigned Port = 0; Port < FirstParameterPort + Callee.F.arg_size();
           ++Port) {
        if (Port < FirstParameterPort &&
            (Port >= MaxGlobals || !(Callee.Read >> Port & 1)))
          continue;
        Value Input = given(Call, Port);
        if (Input.isBottom())
          return NoNode;
        if (Input.element())
          New.Inputs.emplace_back(Port, *Input.element());
      }
      return S.contextFor(S.ByInputs, New, New.Inputs);
    }

    Value afterCall(CallBase &Call, unsigned Port) const {
      unsigned Target = targetOf(Call);
      if (Target == NoNode)
        return {};
      if (!S.Summaries)
        return get({U::Output, Target, Port});
      auto [Result, Inputs] = S.Summaries->of(Target, Port);
      for (unsigned Input : Inputs)
        Lattice().join(Result, given(Call, Input));
      return Result;
    }

    Value globalBefore(unsigned Block, unsigned Global,
                       const Instruction *Limit) const {
      return readGlobal(
          S.Model.originOf(P, Block, Global, Limit), P,
          {U::GlobalAtStart, Scope, Block, Global},
          [&](unsigned Node) { return read(Node); },
          [&](U::Key K) { return get(K); }, S.Model.anyTime(Global));
    }

    Value atStart(unsigned Block, unsigned Global) const {
      Value Result = Block == 0 ? get({U::Input, Scope, Global}) : Value();
      for (unsigned Before : P.Flow.predecessors(Block))
        if (!read(P.Graph.nodeOfEdge(Before, Block)).isBottom())
          Lattice().join(Result, globalBefore(Before, Global, nullptr));
      return Result;
    }

    /// With NoNode for a port, whether the context is entered at all.
    Value input(unsigned Port) const {
      const Context &Own = S.Contexts[Scope];
      for (auto [Given, Known] : Own.Inputs)
        if (Given == Port)
          return Value(Known);
      if (S.Approach == CallApproach::Functional ||
          (Scope == Own.Owner && P.IsOpen))
        return Value::top();
      Value Result;
      for (auto [Caller, Call] : Own.Callers) {
        Evaluation There{S, Read, Caller, S.procedureOf(Caller)};
        if (!Result.isTop() && !get({U::Entered, Caller}).isBottom() &&
            There.reaches(*Call))
          Lattice().join(Result, Port == NoNode ? Value::top()
                                                : There.given(*Call, Port));
      }
      return Result;
    }

    Value output(unsigned Port) const {
      Value Result;
      for (auto [Index, Block] : enumerate(P.Flow.blocks()))
        if (isa<ReturnInst>(Block->back()) && reaches(Block->back()))
          Lattice().join(Result, Port == ProgramModel::ResultPort
                                     ? read(operandNode(P, Block->back(), 0))
                                     : globalBefore(Index, Port, nullptr));
      return Result;
    }

    Value survey() const {
      if (get({U::Entered, Scope}).isBottom())
        return {};
      forEachFact(P, [&](const llvm::Value &V) { read(P.Graph.nodeOf(&V)); });
      for (CallBase *Call : P.Calls)
        if (unsigned Target = targetOf(*Call); Target != NoNode)
          S.Unsurveyed.push_back(Target);
      return Value::top();
    }

    ContextSystem &S;
    Reader Read;
    unsigned Scope;
    const Procedure &P;
  };

public:
  static void forEachFact(const Procedure &P,
                          function_ref<void(const llvm::Value &)> Visit) {
    for_each(P.F.args(), Visit);
    for_each(make_pointee_range(P.Calls), Visit);
    for_each(make_pointee_range(P.GlobalLoads), Visit);
  }

  /// Contexts that some call has led to.
  std::vector<unsigned> Unsurveyed;

private:
  const ProgramModel &Model;
  CallApproach Approach;
  std::optional<CopySummaries> Summaries;
  std::vector<unsigned> Spent;
  DenseMap<std::pair<unsigned, CallBase *>, unsigned> Targets;
  std::map<std::pair<unsigned, decltype(Context::Inputs)>, unsigned> ByInputs;
};

} // namespace

ConstantsByValue findProgramConstants(const ProgramModel &Model,
                                      CallApproach Approach) {
  ContextSystem System(Model, Approach);
  for (auto [Index, P] : enumerate(Model.procedures()))
    if (P.IsOpen)
      System.Unsurveyed.push_back(Index);
  RecursiveSolver<ContextSystem> Solver(System,
                                        {Strategy::Recursive, solverBudget()});
  SetVector<unsigned> Surveyed;
  while (!System.Unsurveyed.empty())
    for (unsigned Scope : std::exchange(System.Unsurveyed, {}))
      if (Surveyed.insert(Scope))
        Solver.demand(System.Unknowns({U::Survey, Scope}));
  Solution<ConstantValue> Solved = std::move(Solver).finish();
  if (System.OverBudget)
    remarkBudget(*System.OverBudget, ContextBudget);
  if (!Solved.Complete) {
    remarkBudget(Model.procedures().front().F, solverBudget());
    return ConstantsByValue();
  }
  verifySolution(System, Solved, "interprocedural constants");

  DenseMap<const Value *, ConstantValue> Joined;
  for (unsigned Scope : Surveyed) {
    const Procedure &P = System.procedureOf(Scope);
    if (Solved[System.Unknowns({U::Survey, Scope})].isTop())
      ContextSystem::forEachFact(P, [&](const Value &V) {
        if (unsigned Node = P.Graph.nodeOf(&V); Node != NoNode)
          ConstantDomain::Lattice().join(
              Joined[&V], Solved[System.Unknowns({U::Node, Scope, Node})]);
      });
  }
  ConstantsByValue Known;
  for (auto [V, Fact] : Joined)
    if (Fact.element())
      Known[V] = *Fact.element();
  return Known;
}

ConstantDomain domainWith(const ConstantsByValue &Known,
                          const TargetLibraryInfo *Library) {
  return ConstantDomain(Library, [&Known](Value &V, ArrayRef<ConstantValue>) {
    Constant *Fact = Known.lookup(&V);
    return Fact ? ConstantValue(Fact) : ConstantValue::top();
  });
}

} // namespace fixopt
