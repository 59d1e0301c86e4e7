#include "fixopt/Analysis/Interprocedural/CopySummaries.h"

#include "Unknowns.h"

using namespace llvm;

namespace fixopt {

class CopySummaries::System {
  using U = UnknownTable;

public:
  using Lattice = ProductLattice<ConstantDomain::Lattice, SharedSetLattice>;
  using Value = Lattice::Value;
  using Reader = function_ref<const Value &(Unknown)>;

  System(const ProgramModel &Model, SharedSets &Sets)
      : Model(Model), Sets(Sets) {}
  Lattice lattice() const { return Lattice({}, SharedSetLattice(Sets)); }

  void evaluate(Unknown X, Reader Read, Value &Result) {
    U::Key K = Unknowns.keyOf(X);
    Evaluation Here{*this, Read, K.Scope, Model.procedures()[K.Scope]};
    Result = K.What == U::Node     ? Here.ofNode(K.Index)
             : K.What == U::Output ? Here.output(K.Index)
             : K.What == U::AfterCall
                 ? Here.compose(*Here.P.Calls[K.Index], K.Global)
                 : Here.atStart(K.Index, K.Global);
  }

  UnknownTable Unknowns;

private:
  struct Evaluation {
    static Value top() { return {ConstantValue::top(), EmptySet}; }
    Value input(unsigned Port) const { return {{}, S.Sets.single(Port)}; }
    Value read(unsigned Node) const {
      return Node == NoNode ? top() : Read(S.Unknowns({U::Node, Scope, Node}));
    }
    void add(Value &Into, const Value &More) const {
      S.lattice().join(Into, More);
    }

    Value ofNode(unsigned Index) const {
      const ValueGraph::Node &Node = P.Graph[Index];
      ArrayRef<unsigned> Operands = P.Graph.operands(Index);
      Value Result;
      switch (Node.What) {
      case ValueGraph::Kind::Source:
        if (auto *Parameter = dyn_cast<Argument>(Node.Subject))
          return input(ProgramModel::FirstParameterPort +
                       Parameter->getArgNo());
        return {ConstantDomain(nullptr).ofSource(*Node.Subject), EmptySet};
      case ValueGraph::Kind::Merge:
        for (; !Operands.empty(); Operands = Operands.drop_front(2))
          if (Operands[0] != NoNode)
            add(Result, read(Operands[1]));
        return Result;
      case ValueGraph::Kind::Operation:
        return ofInstruction(*cast<Instruction>(Node.Subject), Operands);
      default:
        return read(Operands[0]);
      }
    }

    Value ofInstruction(Instruction &I, ArrayRef<unsigned> Operands) const {
      if (unsigned Global = S.Model.globalLoadedBy(I); Global != NoNode)
        return globalBefore(P.Flow.index(I), Global, &I);
      if (auto *Call = dyn_cast<CallBase>(&I); Call && seesResultsOf(*Call))
        return compose(*Call, ProgramModel::ResultPort);
      if (!isa<SelectInst>(I) || !I.getOperand(0)->getType()->isIntegerTy())
        return top();
      Value Result = read(Operands[1]);
      add(Result, read(Operands[2]));
      return Result;
    }

    Value compose(CallBase &Call, unsigned Port) const {
      auto [Constant, Inputs] =
          Read(S.Unknowns({U::Output, S.Model.calleeOf(Call), Port}));
      Value Result{Constant, EmptySet};
      for (unsigned Given : S.Sets[Inputs])
        add(Result, Given < ProgramModel::MaxGlobals
                        ? globalBefore(P.Flow.index(Call), Given, &Call)
                        : read(argumentNode(P, Call, Given)));
      return Result;
    }

    Value globalBefore(unsigned Block, unsigned Global,
                       const Instruction *Limit) const {
      return readGlobal(
          S.Model.originOf(P, Block, Global, Limit), P,
          {U::GlobalAtStart, Scope, Block, Global},
          [&](unsigned Node) { return read(Node); },
          [&](U::Key K) { return Read(S.Unknowns(K)); },
          Value(S.Model.anyTime(Global), EmptySet));
    }

    Value atStart(unsigned Block, unsigned Global) const {
      Value Result = Block == 0 ? input(Global) : Value();
      for (unsigned Before : P.Flow.predecessors(Block))
        add(Result, globalBefore(Before, Global, nullptr));
      return Result;
    }

    Value output(unsigned Port) const {
      Value Result;
      for (auto [Index, Block] : enumerate(P.Flow.blocks()))
        if (isa<ReturnInst>(Block->back()))
          add(Result, Port == ProgramModel::ResultPort
                          ? read(operandNode(P, Block->back(), 0))
                          : globalBefore(Index, Port, nullptr));
      return Result;
    }

    System &S;
    Reader Read;
    unsigned Scope;
    const ProgramModel::Procedure &P;
  };

  const ProgramModel &Model;
  SharedSets &Sets;
};

CopySummaries::CopySummaries(const ProgramModel &Model) {
  if (Model.procedures().empty())
    return;
  System Constraints(Model, Sets);
  SmallVector<Unknown> Roots;
  for (auto [Index, P] : enumerate(Model.procedures()))
    for (unsigned Port = 0; Port <= ProgramModel::ResultPort; ++Port)
      if (Port == ProgramModel::ResultPort
              ? !P.F.getReturnType()->isVoidTy()
              : Port < Model.globals().size() && P.Written >> Port & 1)
        Roots.push_back(Constraints.Unknowns(
            {UnknownTable::Output, unsigned(Index), Port}));
  auto Solved =
      solveLocally(Constraints, Roots, {Strategy::Recursive, solverBudget()});
  verifySolution(Constraints, Solved, "copy summaries");
  if (!Solved.Complete)
    remarkBudget(Model.procedures().front().F, solverBudget());
  for (Unknown Root : Solved.Complete ? Roots : SmallVector<Unknown>()) {
    UnknownTable::Key K = Constraints.Unknowns.keyOf(Root);
    Outputs[{K.Scope, K.Index}] = Solved[Root];
  }
}

CopySummaries::Summary CopySummaries::of(unsigned Procedure,
                                         unsigned Port) const {
  auto [Constant, Inputs] = Outputs.lookup_or(
      {Procedure, Port}, std::pair(ConstantValue::top(), EmptySet));
  return {Constant, Constant.isTop() ? ArrayRef<unsigned>() : Sets[Inputs]};
}

} // namespace fixopt
