#include "fixopt/VLIW/Scheduling.h"
#include "fixopt/Support/TextFile.h"
#include "fixopt/VLIW/Assembly.h"
#include "fixopt/VLIW/Backend.h"
#include "fixopt/VLIW/Simulator.h"

#include <gtest/gtest.h>
#include <random>

using namespace fixopt;
using namespace fixopt::vliw;

namespace {

std::mt19937 seeded(unsigned Seed) { return std::mt19937(Seed); }

constexpr StringRef BuiltIn[] = {"textbook", "scalar", "quad", "tiny"};

TEST(ResourceAutomaton, AcceptsWhatCountingAccepts) {
  std::mt19937 Dice = seeded(1);
  for (unsigned Round = 0; Round < 300; ++Round) {
    Machine Target;
    Target.Width = Dice() % 6 + 1;
    for (unsigned &Count : Target.Units)
      Count = Dice() % 4 + 1;
    ResourceAutomaton Resources(Target);
    ResourceAutomaton::State Word = ResourceAutomaton::Empty;
    std::array<unsigned, UnitKinds> Taken{};
    for (unsigned Try = 0, Total = 0; Try < 20; ++Try) {
      unsigned Kind = Dice() % UnitKinds;
      bool Fits = Total < Target.Width && Taken[Kind] < Target.Units[Kind];
      ASSERT_EQ(Resources.admits(Word, Unit(Kind)), Fits);
      if (!Fits)
        continue;
      Word = Resources.next(Word, Unit(Kind));
      ++Taken[Kind];
      ++Total;
    }
  }
}

std::vector<Op> randomBlock(std::mt19937 &Dice, unsigned Size) {
  constexpr Opcode Kinds[] = {Opcode::Add,  Opcode::Add,  Opcode::Add,
                              Opcode::Mul,  Opcode::Load, Opcode::Load,
                              Opcode::FAdd, Opcode::Store};
  auto Any = [&] { return Operand::reg(Dice() % 12); };
  std::vector<Op> Ops;
  while (Ops.size() < Size) {
    Op O(Kinds[Dice() % std::size(Kinds)], Any(), {Any(), Any()});
    if (O.isStore())
      O.Uses.push_back(O.Defs.pop_back_val());
    O.Facts.Base = 1;
    O.Facts.Offset = Dice() % 4 * 8;
    Ops.push_back(O);
  }
  return Ops;
}

bool isValid(const DependenceGraph &Graph, ArrayRef<unsigned> Cycles,
             const Machine &Target) {
  for (unsigned Node = 0; Node < Graph.size(); ++Node) {
    unsigned Beside = 0, Alike = 0;
    for (unsigned Other = 0; Other < Graph.size(); ++Other) {
      Beside += Cycles[Other] == Cycles[Node];
      Alike += Cycles[Other] == Cycles[Node] &&
               Graph.unit(Other) == Graph.unit(Node);
    }
    if (Beside > Target.Width ||
        Alike > Target.Units[unsigned(Graph.unit(Node))])
      return false;
  }
  return llvm::all_of(Graph.edges(), [&](const Dependence &Edge) {
    return Cycles[Edge.From] + Edge.Latency <= Cycles[Edge.To];
  });
}

/// Tries every cycle for every node.
bool fitsInto(const DependenceGraph &Graph, unsigned Words,
              const Machine &Target) {
  std::vector<unsigned> Cycles(Graph.size());
  while (Words && !isValid(Graph, Cycles, Target)) {
    unsigned Digit = 0;
    for (; Digit < Cycles.size() && ++Cycles[Digit] == Words; ++Digit)
      Cycles[Digit] = 0;
    if (Digit == Cycles.size())
      return false;
  }
  return Words;
}

TEST(ExhaustiveSearch, AgreesWithTryingEveryAssignment) {
  std::mt19937 Dice = seeded(2);
  for (unsigned Round = 0; Round < 200; ++Round) {
    Machine Target = *Machine::builtIn(BuiltIn[Round % 4]);
    DependenceGraph Graph(randomBlock(Dice, 5), Target);
    unsigned Shortest = shortestLength(Graph, ResourceAutomaton(Target));
    ASSERT_TRUE(fitsInto(Graph, Shortest, Target)) << "round " << Round;
    ASSERT_FALSE(fitsInto(Graph, Shortest - 1, Target)) << "round " << Round;
  }
}

TEST(ListSchedule, IsValidAndWithinThreePercentOfTheShortest) {
  for (StringRef Name : BuiltIn) {
    std::mt19937 Dice = seeded(3);
    Machine Target = *Machine::builtIn(Name);
    ResourceAutomaton Resources(Target);
    unsigned Listed = 0, Shortest = 0;
    for (unsigned Round = 0; Round < 400; ++Round) {
      DependenceGraph Graph(randomBlock(Dice, 4 + Round % 9), Target);
      ASSERT_TRUE(isValid(
          Graph,
          listSchedule(Graph, Resources, std::vector<unsigned>(Graph.size())),
          Target));
      Listed += listScheduleLength(Graph, Resources);
      Shortest += shortestLength(Graph, Resources);
    }
    EXPECT_GE(Listed, Shortest) << Name.str();
    EXPECT_LE(Listed, Shortest * 1.03) << Name.str();
  }
}

/// A loop over r0 to r5 that reuses registers freely, and then prints them and
/// its memory. r6 counts and r7 points.
std::string randomLoop(std::mt19937 &Dice) {
  auto Any = [&] { return "r" + std::to_string(Dice() % 6); };
  auto Access = [&] {
    std::string Offset = std::to_string(Dice() % 5 * 8);
    return std::pair("[r7, " + Offset + "]",
                     " {base 1 stride 8 offset " + Offset + "}\n");
  };
  std::string Text = "vliw 1 allocated\nfunction @main outgoing 48\n";
  for (unsigned Register = 0; Register < 6; ++Register)
    Text += "r" + std::to_string(Register) + " = mov " +
            std::to_string(Dice() % 99) + "\n";
  Text += "r6 = mov 0\nr7 = mov @cells\nloop: heat 8\n";
  for (unsigned Left = Dice() % 12 + 1; Left--;) {
    auto [Address, Facts] = Access();
    std::string To = Any(), From = Any(), Other = Any();
    const std::vector<StringRef> Choices[] = {
        {To, " = mov ", From, "\n"},
        {To, " = add ", From, ", ", Other, "\n"},
        {To, " = mul ", From, ", 3\n"},
        {To, " = sub ", From, ", r6\n"},
        {To, " = remu ", From, ", 1009\n"},
        {To, " = ld ", Address, Facts},
        {"st ", Address, ", ", From, Facts}};
    for (StringRef Piece : Choices[Dice() % std::size(Choices)])
      Text += Piece;
  }
  Text += "r7 = add r7, 8\nr6 = add r6, 1\nbr.lt r6, " +
          std::to_string(Dice() % 14);
  if (Dice() % 2) {
    Text += ", loop, done\n";
  } else {
    Text += ", latch, done\nlatch: heat 7\n" + Any();
    Text += " = mov " + Any() + "\njmp loop\n";
  }
  Text += "done:\n";
  for (unsigned Register = 0; Register < 6; ++Register)
    Text += "st [@cells+160, " + std::to_string(8 * Register) + "], r" +
            std::to_string(Register) + "\n";
  return Text + "r0 = mov @cells\nr1 = mov 1\nr2 = mov 208\nr3 = mov @stdout\n"
                "call @fwrite, r0, r1, r2, r3\nr0 = mov 0\nret r0\n"
                "data @cells size 208 align 8\n";
}

TEST(Loops, ComputeTheSameWhenPipelinedOrUnrolled) {
  std::mt19937 Dice = seeded(4);
  unsigned Pipelined = 0, Unrolled = 0;
  for (unsigned Round = 0; Round < 300; ++Round) {
    std::string Text = randomLoop(Dice);
    Machine Target = *Machine::builtIn(BuiltIn[Round % 4]);
    auto Run = [&](const BackendOptions &Options) {
      Program Code = llvm::cantFail(parseAssembly(
          llvm::cantFail(TextFile::decode("loop", Text)), Target));
      auto Stats =
          llvm::cantFail(compile(Code, Stage::Scheduled, Target, Options));
      Pipelined += Stats[0].Loops.size();
      Unrolled += Stats[0].Unrolled;
      std::string Output;
      llvm::raw_string_ostream OS(Output);
      EXPECT_EQ(toString(simulate(Code, Target, {10000}, OS, OS).takeError()),
                "")
          << Text;
      return Output;
    };
    BackendOptions Plain{{}, false, false, false, false, 1}, Repeating;
    Repeating.Pipeline = false;
    Repeating.Unroll = Round % 3 + 2;
    std::string Expected = Run(Plain);
    ASSERT_EQ(Expected.size(), 208U);
    ASSERT_EQ(Run({}), Expected) << Text;
    ASSERT_EQ(Run(Repeating), Expected) << Text;
  }
  EXPECT_GT(Pipelined, 100U);
  EXPECT_GT(Unrolled, 250U);
}

} // namespace
