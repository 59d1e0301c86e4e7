#include "CNest.h"

#include "CStatements.h"
#include "Transform/Nest/Emission/TestPlan.h"
#include "fixopt/Analysis/Nest/Dependences.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace fixopt {

static void findParts(ArrayRef<LoopCode> Code, LoopCode::Kind What,
                      std::vector<const LoopCode *> &Found) {
  for (const LoopCode &Part : Code) {
    if (Part.What == What)
      Found.push_back(&Part);
    findParts(Part.Body, What, Found);
    findParts(Part.Else, What, Found);
  }
}

/// Whether \p Loop has a fixed number of iterations for each value of \p Tile.
static bool isTiledBy(const LoopCode &Loop, unsigned Tile) {
  for (const Polynomial &Lower : Loop.Tests)
    for (const Polynomial &Upper : Loop.Tests)
      if (Lower.degreeIn(Tile) && (Lower + Upper).asConstant())
        return true;
  return false;
}

namespace {

class NestPrinter {
public:
  NestPrinter(const NestPlan &Plan,
              ArrayRef<const Nest::Statement *> Statements,
              const SourceNames &Source)
      : Plan(Plan), N(Plan.Model), Names(N, Source), F(N, Statements, Source) {}

  PrintedNest run(StringRef Name) {
    // It has met a value that no variable can hold.
    if (!F.C.failure().empty())
      return {F.C.failure()};
    SmallVector<std::string> Outputs;
    for (Instruction *Result : make_first_range(N.Results)) {
      std::string Own = F.Variables.nameOf(Result);
      Outputs.push_back(F.Out.addName(Own.empty() ? "out" : Own + "_out"));
    }
    for (const TestStep &Step : planTests(N, Plan.Options.TestsAssumptions))
      printTest(Step);
    returnIfFailed();
    F.Variables.defineScalars();
    print(Plan.Code);
    SmallVector<std::string> Results;
    for (auto [Output, Scalar] : zip(Outputs, make_second_range(N.Results))) {
      CTerm Value = F.Variables.cell(N.cellOf(Scalar), F.Numbers);
      F.Out.line("*" + Output + " = " + Value.Text + ";");
      Results.push_back(
          F.C.declare(CType::pointerTo(F.C.spell(Value.Type)), Output));
    }
    F.Out.line("return 1;");
    if (!F.C.failure().empty())
      return {F.C.failure()};

    PrintedNest Printed{"", Name.str(), "", F.Variables.usedInputs()};
    SmallVector<std::string> Parameters;
    for (const CInput &Input : Printed.Inputs)
      Parameters.push_back(Input.Declarator);
    append_range(Parameters, Results);
    std::string List = Parameters.empty() ? "void" : join(Parameters, ", ");
    Printed.Text = wrapLine("int " + Name.str() + "(" + List + ") {", 0) +
                   F.Out.finish() + "}\n";
    for (const auto &[Helper, Definition] : F.C.helpers())
      if (F.Out.isRead(Helper) || StringRef(List).contains(Helper + " "))
        Printed.Helpers[Helper] = Definition;
    return Printed;
  }

private:
  void returnIfFailed() {
    if (!Fails)
      return;
    F.Out.open("if (" + std::exchange(Fails, std::nullopt)->Text + ")");
    F.Out.line("return 0;");
    F.Out.close();
  }

  /// `||` goes from left to right, so a test may rely on those before it.
  void failIf(const CTerm &Test) {
    if (!Test.Known || Test.Known->isOne())
      Fails = Fails ? binaryTerm(*Fails, "||", Test, Test.Type) : Test;
  }

  CTerm areApart(ArrayRef<Nest::Extent> Extents) {
    SmallVector<CTerm> Arguments;
    auto AddExtreme = [&](ArrayRef<Polynomial> Offsets, bool Least) {
      auto Spell = [&](const Polynomial &P) { return F.Numbers.modular(P); };
      Arguments.push_back(
          F.Numbers.choose(to_vector(map_range(Offsets, Spell)), Least));
    };
    for (const Nest::Extent &Bytes : Extents) {
      Arguments.push_back(F.Variables.outside(Bytes.Base));
      AddExtreme(Bytes.Firsts, /*Least=*/true);
      AddExtreme(Bytes.Lasts, /*Least=*/false);
    }
    return callTerm(
        F.C.helper("apart", CPolynomials::counterType(), F.C.addressType()),
        Arguments, CType::boolean());
  }

  void printTest(const TestStep &Step) {
    switch (Step.What) {
    case TestStep::Compute:
      returnIfFailed();
      return F.Variables.compute(N.Invariants[Step.Index]);
    case TestStep::Parameter:
      return F.Numbers.defineParameter(
          Step.Index, F.Variables.outside(N.Symbols[Step.Index].V));
    case TestStep::InRange:
      return failIf(F.Numbers.leavesRange(Step.Index));
    case TestStep::AtLeastZero:
      return failIf(F.Numbers.fails(Step.Number));
    case TestStep::Apart:
      return failIf(unaryTerm('!', areApart(Step.Extents)));
    case TestStep::Branch:
      return returnIfFailed();
    }
  }

  /// Empty for a counter that stands for none of the source's.
  std::string sourceNameOf(unsigned Counter) const {
    return N.Symbols[Counter].V ? withoutSuffix(Names.ofCounter(Counter)) : "";
  }

  /// The innermost of the loops that share a source's counter keeps its name. A
  /// loop over tiles of `i` is `ii`, and one over tiles of `row` is `row_tile`.
  std::string nameOf(const LoopCode &Loop) const {
    std::vector<const LoopCode *> Inner;
    findParts(Loop.Body, LoopCode::Loop, Inner);
    std::string Own = sourceNameOf(Loop.Counter);
    auto Tiled = find_if(Inner, [&](const LoopCode *Other) {
      return Own.empty() ? isTiledBy(*Other, Loop.Counter)
                         : sourceNameOf(Other->Counter) == Own;
    });
    // Loop generation drops a bound of a tile that another implies.
    if (Tiled == Inner.end() && Own.empty())
      Tiled = find_if(Inner, [&](const LoopCode *Other) {
        return any_of(Other->Tests, [&](const Polynomial &P) {
          return P.degreeIn(Loop.Counter);
        });
      });
    if (Tiled == Inner.end())
      return Own.empty() ? "c" : Own;
    std::string Name = nameOf(**Tiled);
    return Name + (all_equal(Name) ? Name.substr(0, 1) : "_tile");
  }

  void printLoop(const LoopCode &Loop) {
    F.Out.beginScope();
    F.Numbers.defineCounter(Loop.Counter, F.Out.addName(nameOf(Loop)),
                            Loop.Tests);
    F.Out.open("for (" + F.Numbers.loopHead(Loop.Counter, Loop.Tests) + ")",
               /*HasScope=*/true);
    print(Loop.Body);
    F.Out.close();
  }

  void printExtreme(const LoopCode &Part) {
    bool IsLeast = Part.What == LoopCode::Least;
    std::string Name = F.Out.addName(IsLeast ? "first" : "last");
    F.Out.define(Name, F.C.declare(CPolynomials::counterType(), Name),
                 F.Numbers.extreme(Part.Counter, Part.Tests, IsLeast).Text);
    F.Numbers.defineCounter(Part.Counter, Name, Part.Tests);
  }

  std::string conditionOf(const LoopCode &Branch) {
    CTerm All = F.Numbers.holds(Branch.Tests.front());
    for (const Polynomial &P : drop_begin(Branch.Tests))
      All = binaryTerm(All, "&&", F.Numbers.holds(P), All.Type);
    return "if (" + All.Text + ")";
  }

  void printBranch(const LoopCode &First) {
    if (First.Tests.empty())
      return print(First.Body);
    F.Out.open(conditionOf(First));
    print(First.Body);
    ArrayRef<LoopCode> Else = First.Else;
    for (; Else.size() == 1 && Else[0].What == LoopCode::Branch &&
           !Else[0].Tests.empty();
         Else = Else[0].Else) {
      F.Out.reopen("else " + conditionOf(Else[0]));
      print(Else[0].Body);
    }
    if (!Else.empty()) {
      F.Out.reopen("else");
      print(Else);
    }
    F.Out.close();
  }

  void print(ArrayRef<LoopCode> Code) {
    for (const LoopCode &Part : Code)
      switch (Part.What) {
      case LoopCode::Branch:
        printBranch(Part);
        break;
      case LoopCode::Loop:
        printLoop(Part);
        break;
      case LoopCode::Least:
      case LoopCode::Greatest:
        printExtreme(Part);
        break;
      case LoopCode::Statement:
        printStatement(Part.Run, F);
        break;
      }
  }

  const NestPlan &Plan;
  const Nest &N;
  NestNames Names;
  CFunction F;
  /// Whether one of the tests since the last `if` fails.
  std::optional<CTerm> Fails;
};

} // namespace

PrintedNest printAsC(const NestPlan &Plan, const SourceNames &Source,
                     StringRef Name) {
  std::vector<const LoopCode *> Parts;
  findParts(Plan.Code, LoopCode::Statement, Parts);
  auto Statements = to_vector(
      map_range(Parts, [](const LoopCode *Part) { return &Part->Run; }));
  return NestPrinter(Plan, Statements, Source).run(Name);
}

} // namespace fixopt
