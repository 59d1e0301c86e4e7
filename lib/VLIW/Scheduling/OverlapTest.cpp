// A test before a loop that its accesses stay apart, where no analysis knew.
//
// Accesses through one pointer form a stream. Two streams that step by the same
// unknown stride, as down two columns, stay apart between trips if one stride
// spans both. Any others are apart if the ranges of the whole loop are.
//
// The machine's arithmetic wraps, so the test also demands that the trip count
// and the strides fit into 32 bits. Every stream starts at an address that the
// first trip accesses, and so no sum or product of these comes near 2^63.
#include "LoopBody.h"

#include <deque>
#include <map>
#include <set>

using namespace llvm;

namespace fixopt::vliw {
namespace {

constexpr size_t MaxPairs = 12;

class TestBuilder {
public:
  explicit TestBuilder(const LoopBody &Body) : Body(Body) {}

  std::optional<OverlapTest> run(const RegisterSet &Free) {
    for (const LoopBody::Node &N : Body.Nodes)
      StreamOf.push_back(findStream(N));
    std::optional<TripCount> Trips = laterTrips();
    OverlapTest Test{Body};
    std::set<std::pair<unsigned, unsigned>> Pairs;
    erase_if(Test.Apart.Edges, [&](const Dependence &Edge) {
      unsigned A = StreamOf[Edge.From], B = StreamOf[Edge.To];
      const AccessFacts &Facts = Body.Nodes[Edge.From].Operation.Facts;
      if (Edge.Kind != Dependence::Memory || A == NoNode || B == NoNode ||
          (Facts.Stride &&
           Facts.Base == Body.Nodes[Edge.To].Operation.Facts.Base) ||
          (areColumns(A, B) ? !Edge.Distance : A == B || !Trips))
        return false;
      Pairs.insert(std::minmax(A, B));
      return true;
    });
    if (Pairs.empty() || Pairs.size() > MaxPairs)
      return std::nullopt;
    for (auto [A, B] : Pairs)
      areColumns(A, B) ? testColumns(Streams[A], Streams[B])
                       : testRanges(Streams[A], Streams[B], *Trips);
    assert(Excess && "a dependence is dropped only under a test");
    Ops.push_back({Opcode::Branch, {}, {*Excess, Operand()}});
    Ops.back().Test = Gt;
    if (!assignRegisters(Free, Test.Ops))
      return std::nullopt;
    return Test;
  }

private:
  /// Start + trip * Step, in so many bits.
  struct Counter {
    Operand Start, Step;
    unsigned Width = 64;
  };
  /// On the first trip it covers Low to High bytes past Base.
  struct Stream {
    Operand Base, Step;
    int64_t Low, High;
  };

  /// At most Later trips follow the first, if no condition is above zero.
  struct TripCount {
    Operand Later;
    SmallVector<Operand, 2> Conditions;
  };

  static Operand imm(int64_t Value) { return Operand::immediate(Value); }

  /// Results are virtual registers, numbered by their operation.
  Operand emit(Opcode Code, Operand A, Operand B, unsigned Width = 64) {
    if (B == imm(0) && Width == 64 &&
        (Code == Opcode::Add || Code == Opcode::Sub || Code == Opcode::Shr))
      return A;
    auto [It, IsNew] =
        Known.try_emplace({Code, A, B, Width}, Operand::value(Ops.size()));
    if (IsNew)
      Ops.push_back({Code, It->second, {A, B}, Width});
    return It->second;
  }

  /// The test fails if any of these is above zero.
  void require(Operand AtMostZero) {
    if (Required.insert(AtMostZero).second)
      Excess = Excess ? emit(Opcode::Max, *Excess, AtMostZero) : AtMostZero;
  }

  void requireSmallStep(const Stream &S) {
    assert((!S.Step.isImmediate() || isInt<32>(S.Step.Value)) &&
           "findStream() takes no larger constant");
    if (!S.Step.isImmediate())
      require(emit(Opcode::Shr, emit(Opcode::Sub, S.Step, imm(INT32_MIN)),
                   imm(32)));
  }

  std::optional<Counter> counterOf(const LoopBody::Node &User, unsigned At) {
    LoopBody::Source From = User.Sources[At];
    if (From.Value == NoNode)
      return Counter{User.Operation.Uses[At]};
    const LoopBody::Result &Value = Body.Values[From.Value];
    const LoopBody::Node &N = Body.Nodes[Value.Node];
    if (N.Operation.Code != Opcode::Add || Value.Initial == NoNode ||
        N.Sources[0].Value != From.Value || N.Sources[1].Value != NoNode)
      return std::nullopt;
    Counter Found{Operand::reg(Value.Initial), N.Operation.Uses[1],
                  N.Operation.Width};
    if (!From.Distance)
      Found.Start = emit(Opcode::Add, Found.Start, Found.Step, Found.Width);
    return Found;
  }

  unsigned findStream(const LoopBody::Node &N) {
    const Op &O = N.Operation;
    if (!O.accessesMemory() || O.PostIncrement || O.Facts.IsVolatile ||
        O.Facts.IsPrivate)
      return NoNode;
    std::optional<Counter> A = counterOf(N, 0), B = counterOf(N, 1);
    if (!A || !B || A->Width != 64 || B->Width != 64 ||
        (A->Step != imm(0) && B->Step != imm(0)))
      return NoNode;
    int64_t Offset = B->Start.isImmediate() && isInt<32>(B->Start.Value)
                         ? std::exchange(B->Start.Value, 0)
                         : 0;
    Stream This{emit(Opcode::Add, A->Start, B->Start),
                A->Step == imm(0) ? B->Step : A->Step, Offset,
                Offset + O.Width / 8};
    if (This.Step.isImmediate() && !isInt<32>(This.Step.Value))
      return NoNode;
    for (auto [Index, Other] : enumerate(Streams))
      if (Other.Base == This.Base && Other.Step == This.Step) {
        Other.Low = std::min(Other.Low, This.Low);
        Other.High = std::max(Other.High, This.High);
        return Index;
      }
    Streams.push_back(This);
    return Streams.size() - 1;
  }

  /// Known if the loop counts. A narrow counter may wrap before it reaches its
  /// end, but then it never does, and the loop has no other way out.
  std::optional<TripCount> laterTrips() {
    const LoopBody::Node &Branch = Body.Nodes[Body.Branch];
    std::optional<Counter> Count = counterOf(Branch, 0),
                           End = counterOf(Branch, 1);
    if (!Count || !End || End->Step != imm(0) || !Count->Step.isImmediate() ||
        !isInt<32>(Count->Step.Value) ||
        !isPowerOf2_64(AbsoluteValue(Count->Step.Value)))
      return std::nullopt;
    bool Rises = Count->Step.Value > 0;
    int64_t Stride = AbsoluteValue(Count->Step.Value);
    unsigned Leaves = Branch.Operation.Test;
    bool IsPast = Leaves == (Rises ? Gt : Lt);
    if (Leaves != Eq &&
        (Stride != 1 || (!IsPast && Leaves != (Rises ? Ge : Le))))
      return std::nullopt;
    // A counter that starts past its limit has no way to go. The way is exact
    // as an unsigned number.
    Operand Last = Leaves == Eq ? End->Start
                                : emit(Rises ? Opcode::Max : Opcode::Min,
                                       End->Start, Count->Start);
    Operand Way = Rises ? emit(Opcode::Sub, Last, Count->Start)
                        : emit(Opcode::Sub, Count->Start, Last);
    TripCount Trips{emit(Opcode::Add,
                         emit(Opcode::Shr, Way, imm(Log2_64(Stride))),
                         imm(IsPast)),
                    {emit(Opcode::Shr, Way, imm(31))}};
    // A counter that steps over its end does not count.
    if (Stride != 1)
      Trips.Conditions.push_back(emit(Opcode::And, Way, imm(Stride - 1)));
    return Trips;
  }

  bool areColumns(unsigned A, unsigned B) const {
    return Streams[A].Step.isRegister() && Streams[A].Step == Streams[B].Step;
  }

  std::pair<Operand, Operand> rangeOf(const Stream &S, Operand Trips) {
    Operand First = S.Base, Last = S.Base;
    if (S.Step != imm(0) && Trips != imm(0)) {
      Operand End = emit(Opcode::Add, S.Base, emit(Opcode::Mul, Trips, S.Step));
      if (S.Step.isImmediate())
        (S.Step.Value > 0 ? Last : First) = End;
      else
        std::tie(First, Last) = std::pair{emit(Opcode::Min, S.Base, End),
                                          emit(Opcode::Max, S.Base, End)};
    }
    return {emit(Opcode::Add, First, imm(S.Low)),
            emit(Opcode::Add, Last, imm(S.High))};
  }

  void testRanges(const Stream &A, const Stream &B, const TripCount &Trips) {
    for (Operand Condition : Trips.Conditions)
      require(Condition);
    requireSmallStep(A);
    requireSmallStep(B);
    auto [LowA, HighA] = rangeOf(A, Trips.Later);
    auto [LowB, HighB] = rangeOf(B, Trips.Later);
    Operand High = emit(Opcode::Min, HighA, HighB);
    require(emit(Opcode::Sub, High, emit(Opcode::Max, LowA, LowB)));
  }

  void testColumns(const Stream &A, const Stream &B) {
    requireSmallStep(A);
    auto [LowA, HighA] = rangeOf(A, imm(0));
    auto [LowB, HighB] = rangeOf(B, imm(0));
    Operand High = emit(Opcode::Max, HighA, HighB);
    Operand Span = emit(Opcode::Sub, High, emit(Opcode::Min, LowA, LowB));
    require(emit(Opcode::Sub, Span,
                 emit(Opcode::Max, A.Step, emit(Opcode::Sub, imm(0), A.Step))));
  }

  /// Leaves out what the branch does not depend on.
  bool assignRegisters(const RegisterSet &Free, std::vector<Op> &Out) {
    std::vector<unsigned> LastUse(Ops.size(), NoNode);
    LastUse.back() = Ops.size();
    for (unsigned At = Ops.size(); At--;)
      for (const Operand &Use : Ops[At].Uses)
        if (LastUse[At] != NoNode && Use.isVirtual() &&
            LastUse[Use.Index] == NoNode)
          LastUse[Use.Index] = At;
    std::deque<Operand> Spare;
    for (unsigned Register = 0; Register < MaxRegisters; ++Register)
      if (Free[Register])
        Spare.push_back(Operand::reg(Register));
    for (auto [At, O] : enumerate(Ops)) {
      if (LastUse[At] == NoNode)
        continue;
      for (Operand &Use : O.Uses) {
        if (!Use.isVirtual())
          continue;
        unsigned &Last = LastUse[Use.Index];
        Use = Ops[Use.Index].Defs[0];
        if (Last == At) {
          Spare.push_back(Use);
          Last = 0;
        }
      }
      for (Operand &Def : O.Defs) {
        if (Spare.empty())
          return false;
        Def = Spare.front();
        Spare.pop_front();
      }
      Out.push_back(O);
    }
    return true;
  }

  const LoopBody &Body;
  std::vector<Stream> Streams;
  std::vector<unsigned> StreamOf;
  std::vector<Op> Ops;
  std::map<std::tuple<Opcode, Operand, Operand, unsigned>, Operand> Known;
  std::set<Operand> Required;
  std::optional<Operand> Excess;
};

} // namespace

std::optional<OverlapTest> OverlapTest::find(const LoopBody &Body,
                                             const RegisterSet &Free) {
  return TestBuilder(Body).run(Free);
}

} // namespace fixopt::vliw
