// Checks an allocation without knowing how it was made.
//
// A forward analysis finds the values that each register and slot holds on all
// paths. Liveness serves only to forget facts, so an error in it cannot make a
// wrong allocation pass.
#include "../IR/Loops.h"
#include "fixopt/Solver/Solve.h"
#include "fixopt/VLIW/Allocation.h"
#include "fixopt/VLIW/Assembly.h"

#include <map>

using namespace llvm;

namespace fixopt::vliw {

bool ContentsLattice::join(Value &Into, const Value &Other) const {
  if (leq(Other, Into))
    return false;
  if (!Into)
    Into = Other;
  else
    erase_if(*Into, [&](auto Fact) { return !binary_search(*Other, Fact); });
  return true;
}

namespace {

/// The unknowns are the contents at the end of each block, along the flow.
class Checker {
public:
  using Lattice = ContentsLattice;
  using Facts = Lattice::Value;

  Checker(const Procedure &Selected, const Procedure &Allocated,
          const Machine &Target, const Program &Code)
      : Selected(Selected), Allocated(Allocated), Target(Target), Code(Code),
        Live(Selected, Operand::Virtual), Home(definingBlocks(Selected)),
        Unknowns(Selected.Blocks.size()) {
    Digraph Forward = Selected.flow();
    Backward = Forward.reversed();
    Order = DepthFirstForest(Forward).reversePostorder();
    for (auto [X, Index] : enumerate(Order))
      Unknowns[Index] = X;
    std::vector<Digraph::Edge> Edges;
    for (unsigned Index : Order)
      for (unsigned Next : Forward.successors(Index))
        Edges.emplace_back(Unknowns[Index], Unknowns[Next]);
    Influences = Digraph(Order.size(), Edges);
  }

  const Lattice &lattice() const { return Contents; }
  const Digraph &influences() const { return Influences; }

  template <class Reader> void evaluate(Unknown X, Reader &Read, Facts &State) {
    Current = Order[X];
    State = Current ? std::nullopt : Facts(std::in_place);
    for (unsigned From : Backward.successors(Current))
      if (const Facts &Before = Read(Unknowns[From]))
        Contents.join(State, crossEdge(From, *Before));
    if (State)
      walk(*State);
  }

  Error run() {
    auto Solved = solve(*this);
    auto Read = [&](Unknown X) -> const Facts & { return Solved[X]; };
    IsJudging = true;
    Facts State;
    for (Unknown X = 0; X < Order.size() && Complaint.empty(); ++X)
      evaluate(X, Read, State);
    if (Complaint.empty())
      return Error::success();
    return createStringError("error: the register allocation of '" +
                             Code.nameOf(Selected) + "' is wrong in block b" +
                             Twine(Current) + ": " + Complaint);
  }

private:
  using FactList = Facts::value_type;
  using Holding = SmallVector<unsigned, 2>;

  static unsigned placeNumber(const Operand &Place) {
    return Place.Index + (Place.isSlot() ? RegisterNumbers : 0);
  }
  unsigned valueNumber(const Operand &Value) {
    if (Value.isVirtual())
      return Value.Index;
    return Constants.try_emplace(Value, Home.size() + Constants.size())
        .first->second;
  }

  Facts crossEdge(unsigned From, const FactList &Before) {
    SmallVector<std::pair<unsigned, unsigned>> Renamed;
    for (const Phi &Join : Selected.Blocks[Current].Phis)
      Renamed.emplace_back(valueNumber(Join.from(From)), Join.Def.Index);
    sort(Renamed);
    FactList After;
    for (auto [Place, Value] : Before) {
      // What this block defines is left over from an earlier trip.
      if (Value < Home.size() && Home[Value] != Current &&
          binary_search(Live.in(Current), Value))
        After.emplace_back(Place, Value);
      for (auto *It = lower_bound(Renamed, std::pair(Value, 0U));
           It != Renamed.end() && It->first == Value; ++It)
        After.emplace_back(Place, It->second);
    }
    sort(After);
    return After;
  }

  void complain(const Op &O, const Twine &Problem) {
    if (IsJudging && Complaint.empty())
      Complaint = ("'" + toText(O, Selected, Code) + "' " + Problem).str();
  }

  Holding read(const Operand &Source) {
    return Source.isConstant() ? Holding{valueNumber(Source)}
                               : Held.lookup(placeNumber(Source));
  }

  void checkRegisters(const Op &O) {
    for (const Operand &Place : concat<const Operand>(O.Defs, O.Uses))
      if (Place.isVirtual() || (Place.isRegister() && !Target.has(Place.Index)))
        complain(O, "names a register that the machine lacks");
  }

  void checkConvention(const Op &O, ArrayRef<Operand> Values,
                       ArrayRef<Operand> Places) {
    unsigned Next[2] = {registerOf(Integer, 0), registerOf(Float, 0)};
    for (auto [Value, Place] : zip(Values, Places))
      if (Place !=
          Operand::reg(
              Next[Value.isVirtual() && Selected.Classes[Value.Index]]++))
        complain(O, "breaks the calling convention");
  }

  void checkOperands(const Op &O, const Op &Source) {
    for (auto [Value, Place] : zip(Source.Uses, O.Uses))
      if (Place.isSlot() ||
          (Value.isRegister() ? Place != Value
                              : !is_contained(read(Place), valueNumber(Value))))
        complain(O, "does not find " + toText(Value, Selected, Code) + " in " +
                        toText(Place, Selected, Code));
    for (auto [Value, Place] : zip(Source.Defs, O.Defs))
      if (Value.isVirtual()
              ? !Place.isRegister() || Place.Index >= StackPointer ||
                    classOfRegister(Place.Index) !=
                        Selected.Classes[Value.Index]
              : Place != Value)
        complain(O, "writes to the wrong kind of place");
    if (!O.followsConvention())
      return;
    checkConvention(O, Source.Defs, O.Defs);
    checkConvention(O, ArrayRef(Source.Uses).drop_front(O.isCall()),
                    ArrayRef(O.Uses).drop_front(O.isCall()));
  }

  void stepOriginal(const Op &O, const Op &Source) {
    if (O.Code != Source.Code || O.Width != Source.Width ||
        O.Test != Source.Test || O.Uses.size() != Source.Uses.size() ||
        O.Defs.size() != Source.Defs.size())
      return complain(O, "is not the operation that was selected");
    if (IsJudging)
      checkOperands(O, Source);
    if (O.isCall())
      for (auto &[Place, Values] : Held)
        if (Place < RegisterNumbers && !Target.survivesCalls(Place))
          Values.clear();
    for (auto [Value, Place] : zip(Source.Defs, O.Defs))
      if (Value.isVirtual())
        Held[placeNumber(Place)] = {Value.Index};
  }

  void stepAdded(const Op &O) {
    if (O.Code == Opcode::Move) {
      Holding Values = read(O.Uses[0]);
      Held[placeNumber(O.Defs[0])] = std::move(Values);
    } else if (O.Code == Opcode::Swap) {
      Holding First = read(O.Uses[0]), Second = read(O.Uses[1]);
      Held[placeNumber(O.Defs[0])] = std::move(Second);
      Held[placeNumber(O.Defs[1])] = std::move(First);
    } else {
      complain(O, "was added, but is no move");
    }
  }

  void walk(FactList &State) {
    Held.clear();
    for (auto [Place, Value] : State)
      Held[Place].push_back(Value);
    const Block &Source = Selected.Blocks[Current];
    const Block &B = Allocated.Blocks[Current];
    unsigned Next = 0;
    for (const Op &O : B.Ops) {
      checkRegisters(O);
      if (O.Origin == NoNode)
        stepAdded(O);
      else if (O.Origin == Next && Next < Source.Ops.size())
        stepOriginal(O, Source.Ops[Next++]);
      else
        complain(O, "is out of order");
    }
    if (Next != Source.Ops.size() || B.Successors != Source.Successors ||
        !B.Ops.back().isTerminator())
      complain(Source.Ops.back(), "no longer ends the block as it did");
    State.clear();
    for (const auto &[Place, Values] : Held)
      for (unsigned Value : Values)
        if (Value >= Home.size() || binary_search(Live.out(Current), Value))
          State.emplace_back(Place, Value);
    sort(State);
  }

  const Procedure &Selected, &Allocated;
  const Machine &Target;
  const Program &Code;
  Liveness Live;
  std::vector<unsigned> Home, Order, Unknowns;
  Digraph Backward, Influences;
  Lattice Contents;
  std::map<Operand, unsigned> Constants;

  unsigned Current = 0;
  DenseMap<unsigned, Holding> Held;
  /// Only the solution is judged, and not the guesses on the way to it.
  bool IsJudging = false;
  std::string Complaint;
};

} // namespace

Error checkAllocation(const Procedure &Selected, const Procedure &Allocated,
                      const Machine &Target, const Program &Code) {
  if (Selected.Blocks.size() != Allocated.Blocks.size())
    return createStringError(
        "error: register allocation changed the blocks of '" +
        Code.nameOf(Selected) + "'");
  return Checker(Selected, Allocated, Target, Code).run();
}

} // namespace fixopt::vliw
