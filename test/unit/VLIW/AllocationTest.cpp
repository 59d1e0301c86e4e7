#include "fixopt/VLIW/Allocation.h"
#include "LatticeLaws.h"
#include "fixopt/Support/TextFile.h"
#include "fixopt/VLIW/Assembly.h"

#include <map>
#include <numeric>
#include <random>

using namespace fixopt;
using namespace fixopt::vliw;

namespace {

std::mt19937 seeded(unsigned Seed) { return std::mt19937(Seed); }

TEST(VLIWLattices, ObeyTheLaws) {
  checkLatticeLaws(SortedSetLattice(), {{1}, {2}, {1, 2}, {0, 2, 9}, {1, 9}});
  using Facts = ContentsLattice::Value::value_type;
  checkLatticeLaws(ContentsLattice(),
                   {Facts(), Facts{{0, 1}}, Facts{{0, 1}, {0, 2}},
                    Facts{{0, 2}, {3, 1}}, Facts{{3, 1}}});
}

/// What each place holds after the operations, by where it was before.
class Contents {
public:
  explicit Contents(ArrayRef<Op> Ops) {
    for (const Op &O : Ops) {
      EXPECT_FALSE(O.Defs[0].isSlot() && O.Uses[0].isSlot());
      Operand First = at(O.Uses.front()), Last = at(O.Uses.back());
      Changed[O.Defs.back()] = First;
      Changed[O.Defs.front()] = Last;
    }
  }
  Operand at(Operand Place) const {
    auto It = Changed.find(Place);
    return It == Changed.end() ? Place : It->second;
  }

private:
  std::map<Operand, Operand> Changed;
};

TEST(ParallelMove, PermutationTakesItsSizeLessItsCyclesInSwaps) {
  std::array<unsigned, 6> Source;
  std::iota(Source.begin(), Source.end(), 0);
  do {
    ParallelMove Moves;
    unsigned Cycles = 0;
    for (unsigned To = 0; To < Source.size(); ++To) {
      Moves.add(Operand::reg(To), Operand::reg(Source[To]));
      unsigned Along = Source[To];
      while (Along > To)
        Along = Source[Along];
      Cycles += Along == To;
    }
    std::vector<Op> Ops;
    ASSERT_FALSE(Moves.emit(*Machine::builtIn("textbook"), Ops));
    ASSERT_EQ(Ops.size(), Source.size() - Cycles);
    for (const Op &O : Ops)
      ASSERT_EQ(O.Code, Opcode::Swap);
    for (auto [To, From] : Moves.Moves)
      ASSERT_TRUE(Contents(Ops).at(To) == From);
  } while (std::next_permutation(Source.begin(), Source.end()));
}

TEST(ParallelMove, ChangesOnlyItsTargetsAndWhatIsSpare) {
  std::mt19937 Dice = seeded(1);
  for (unsigned Round = 0; Round < 5000; ++Round) {
    Machine Target = *Machine::builtIn("tiny");
    Target.HasSwap = Dice() % 2;
    ParallelMove Moves;
    Moves.ScratchSlot = 8;
    std::map<Operand, Operand> Expected;
    for (RegisterClass Class : BothClasses) {
      std::vector<Operand> Places;
      for (unsigned At = 0; At < 4; ++At) {
        Places.push_back(Operand::reg(registerOf(Class, At)));
        Places.push_back(Operand::slot(4 * Class + At));
      }
      std::vector<Operand> Sources = Places;
      std::shuffle(Sources.begin(), Sources.end(), Dice);
      for (auto [To, Shuffled] : llvm::zip(Places, Sources)) {
        unsigned Kind = Dice() % 12;
        Expected[To] = Kind == 0   ? Operand::immediate(Round)
                       : Kind == 1 ? Places[Dice() % Places.size()]
                       : Kind == 2 ? To
                                   : Shuffled;
        if (Kind != 2)
          Moves.add(To, Expected[To]);
      }
      Operand Extra = Operand::reg(registerOf(Class, 5));
      if (Dice() % 2)
        Moves.Spare.set(Extra.Index);
      else
        Expected[Extra] = Extra;
    }
    std::vector<Op> Ops;
    Moves.emit(Target, Ops);
    Contents After(Ops);
    for (auto [To, From] : Expected)
      ASSERT_TRUE(After.at(To) == From) << "round " << Round;
  }
}

/// More values than tiny has registers, a call, and phis that rotate.
constexpr StringRef Crowded = R"(vliw 1 selected
function @f
  %a, %b, %c, $x = enter
  %d = add %a, 1
  %e = add %b, 2
  %f = add %c, 3
  %g = mul %d, %e
  %h = mul %e, %f
  %i = mul %f, %d
  %j = xor %g, %h
start:
  jmp loop
loop: heat 8
  %p = phi start: %a, loop: %q
  %q = phi start: %b, loop: %r
  %r = phi start: 7, loop: %p
  %s = call @g, %q, %p, $x
  br.lt %s, %c, loop, done
done:
  st [%d, %e], %f
  st [%g, %h], %i
  st [%j, %r], $x
  ret %s
)";

class Checker : public testing::TestWithParam<Allocator> {
protected:
  void SetUp() override {
    Code = llvm::cantFail(
        parseAssembly(llvm::cantFail(TextFile::decode("f", Crowded)), Target));
    splitEdges(Code.Procedures[0]);
    Allocated = Code.Procedures[0];
    allocateRegisters(Allocated, Target, {GetParam()});
  }
  std::string verdict(const Procedure &Candidate) const {
    return toString(
        checkAllocation(Code.Procedures[0], Candidate, Target, Code));
  }

  Machine Target = *Machine::builtIn("tiny");
  Program Code;
  Procedure Allocated;
};

TEST_P(Checker, AcceptsTheAllocation) {
  EXPECT_EQ(verdict(Allocated), "");
  EXPECT_GT(Allocated.Slots, 0U);
}

TEST_P(Checker, RefusesItWithoutAnyOneOperation) {
  for (unsigned Index = 0; Index < Allocated.Blocks.size(); ++Index)
    for (unsigned At = 0; At + 1 < Allocated.Blocks[Index].Ops.size(); ++At) {
      Procedure Damaged = Allocated;
      std::vector<Op> &Ops = Damaged.Blocks[Index].Ops;
      // A register may still hold what is loaded into it again.
      if (Ops[At].Code == Opcode::Move && Ops[At].Uses[0].isSlot())
        Ops[At].Uses[0] = Operand::slot(Damaged.Slots);
      else
        Ops.erase(Ops.begin() + At);
      EXPECT_NE(verdict(Damaged), "")
          << "block " << Index << ", position " << At;
    }
}

TEST_P(Checker, RefusesValuesInRegistersThatCallsDestroy) {
  Target.CalleeSaved = {0, 0};
  EXPECT_NE(verdict(Allocated).find("does not find"), std::string::npos);
}

TEST_P(Checker, RefusesRegistersThatTheMachineLacks) {
  Target.Registers[Integer] = 7;
  EXPECT_NE(verdict(Allocated).find("the machine lacks"), std::string::npos);
}

INSTANTIATE_TEST_SUITE_P(EachAllocator, Checker,
                         testing::Values(Allocator::SSA, Allocator::Greedy,
                                         Allocator::Interval));

} // namespace
