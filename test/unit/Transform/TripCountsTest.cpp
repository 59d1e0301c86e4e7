#include "Transform/Nest/Scheduling/TripCounts.h"

#include "fixopt/Analysis/Nest/Lifting.h"
#include "llvm/Analysis/AliasAnalysis.h"
#include "llvm/Analysis/TargetLibraryInfo.h"
#include "llvm/AsmParser/Parser.h"
#include "llvm/IR/Module.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/SourceMgr.h"

#include <gtest/gtest.h>

using namespace llvm;
using namespace fixopt;

namespace {

struct Loop {
  /// The test is "counter < End". Before may compute both limits.
  std::string Counter, Start, End, Before = "", Step = "1", Weights = "";
};

/// A perfect nest in @f(%n, %m, %a) that stores to the address %p.
struct Program {
  std::vector<Loop> Loops;
  std::string Address = "%p = getelementptr double, ptr %a, i64 0";
  std::string Rest = "", Linkage = "", Attributes = "";

  std::string text() const {
    std::string Text =
        formatv("define {0} void @f(i64 %n, i64 %m, ptr %a) {1} {{\n", Linkage,
                Attributes);
    for (const Loop &L : Loops)
      Text += formatv(R"(br label %{0}.before
        {0}.before: {3}
          br label %{0}.test
        {0}.test:
          %{0} = phi i64 [{1}, %{0}.before], [%{0}.next, %{0}.latch]
          %{0}.more = icmp slt i64 %{0}, {2}
          br i1 %{0}.more, label %{0}.body, label %{0}.done {4}
        {0}.body: )",
                      L.Counter, L.Start, L.End, L.Before, L.Weights);
    Text += Address + "\nstore double 1.0, ptr %p\n";
    for (const Loop &L : reverse(Loops))
      Text += formatv(R"(br label %{0}.latch
        {0}.latch:
          %{0}.next = add nsw i64 %{0}, {1}
          br label %{0}.test
        {0}.done: )",
                      L.Counter, L.Step);
    return Text + "ret void }\n" + Rest;
  }
};

/// For each loop, as in "<=12 [n] 0.50": kind and count, extent, and share.
std::string tripsOf(const Program &P,
                    function_ref<void(Nest &)> Change = nullptr) {
  LLVMContext Context;
  SMDiagnostic Problem;
  std::unique_ptr<Module> M = parseAssemblyString(P.text(), Problem, Context);
  if (!M)
    return (Problem.getMessage() + ": " + Problem.getLineContents()).str();
  ControlFlow Flow(*M->getFunction("f"));
  TargetLibraryInfoImpl Library(M->getTargetTriple());
  TargetLibraryInfo Functions(Library);
  AAResults Aliases(Functions);
  auto Lifted = liftNest(NaturalLoop(Flow, Flow.loops().headers().front()),
                         postDominance(Flow.forward()), Aliases);
  if (const auto *Failure = std::get_if<Refusal>(&Lifted))
    return Failure->Why;
  Nest &N = std::get<Nest>(Lifted);
  if (Change)
    Change(N);
  std::vector<SmallVector<TripCount, 4>> All = estimateTrips(N);
  std::string Text;
  for (const TripCount &Trips : All.back()) {
    Text += Text.empty() ? "" : ", ";
    Text += std::array{"=", "<=", "~", "?"}[Trips.What];
    if (Trips.What != TripCount::Unknown)
      Text += formatv("{0:f0}", Trips.Count);
    if (Trips.Extent && !Trips.Extent->asConstant())
      Text += " [" + Trips.Extent->toString([&](unsigned Symbol) {
        return N.Symbols[Symbol].V->getName().str();
      }) + "]";
    if (Trips.Share != 1)
      Text += formatv(" {0:f2}", Trips.Share);
  }
  return Text;
}

const std::vector<Loop> Square = {{"i", "0", "%n"}, {"j", "0", "%n"}},
                        Oblong = {{"i", "0", "%n"}, {"j", "0", "%m"}};

/// The address of Base[i][Column], where Base has elements of the type Row.
std::string inRows(StringRef Row, StringRef Base = "%a",
                   StringRef Column = "%j") {
  return formatv("%row = getelementptr inbounds {0}, ptr {1}, i64 %i\n"
                 "%p = getelementptr inbounds double, ptr %row, i64 {2}",
                 Row, Base, Column);
}

std::string callerWith(StringRef Name, StringRef Arguments) {
  return formatv("define void @{0}(i64 %x, ptr %a) {{\n"
                 "call void @f({1})\nret void }\n",
                 Name, Arguments);
}

TEST(TripCounts, Bounds) {
  EXPECT_EQ(tripsOf({{{"i", "2", "10"}, {"j", "1", "%n"}}}), "=8, ? [n - 1]");
  EXPECT_EQ(tripsOf({{{"i", "0", "10", "", "4"}, {"j", "0", "%n", "", "2"}}}),
            "=3, ?");
}

TEST(TripCounts, Windows) {
  EXPECT_EQ(tripsOf({{{"i", "0", "%n"},
                      {"j", "%i", "%e", "%e = add nsw i64 %i, 5"}}}),
            "? [n], =5");
  EXPECT_EQ(tripsOf({{{"i", "0", "%n"},
                      {"j", "%i", "%e", "%e = add nsw i64 %i, %m"}}}),
            "? [n], ? [m]");
}

TEST(TripCounts, Triangles) {
  EXPECT_EQ(tripsOf({{{"i", "0", "%n"}, {"j", "0", "%i"}, {"k", "0", "%j"}}}),
            "? [n], ? [n - 1] 0.50, ? [n - 2] 0.33");
  EXPECT_EQ(tripsOf({{{"i", "0", "200"}, {"j", "%i", "200"}}}),
            "=200, =200 0.50");
  EXPECT_EQ(tripsOf({{{"i", "0", "100"}, {"j", "%i", "1000"}}}),
            "=100, =1000 0.95");
}

TEST(TripCounts, CountersThatNoLoopHas) {
  EXPECT_EQ(tripsOf({Square},
                    [](Nest &N) {
                      Nest::Statement &S = N.Statements.back();
                      Polynomial Outer = Polynomial::symbol(S.Counters[0]);
                      S.Counters.push_back(N.addCounter({}));
                      Polynomial Pinned = Polynomial::symbol(S.Counters.back());
                      S.Domain.append({Pinned, Pinned - Outer, Outer - Pinned});
                      S.Counters.push_back(N.addCounter({}));
                    }),
            "? [n], ? [n], =1, ?");
}

TEST(TripCounts, RowsLimitEveryLoopOverTheSameParameter) {
  EXPECT_EQ(tripsOf({Square, inRows("[12 x double]")}), "<=12 [n], <=12 [n]");
  EXPECT_EQ(tripsOf({Oblong, inRows("[12 x double]")}), "? [n], <=12 [m]");
  EXPECT_EQ(tripsOf({Oblong, inRows("{double, double, double}")}),
            "? [n], <=3 [m]");
  EXPECT_EQ(tripsOf({Oblong, inRows("[12 x double]", "%a", "%i")}),
            "<=12 [n], ? [m]");
}

TEST(TripCounts, ABandLimitsOnlyItsWidth) {
  EXPECT_EQ(
      tripsOf(
          {{{"i", "0", "%n"}, {"j", "%i", "%e", "%e = add nsw i64 %i, %m"}},
           "%d = sub nsw i64 %j, %i\n" + inRows("[12 x double]", "%a", "%d")}),
      "? [n], <=12 [m]");
}

TEST(TripCounts, TrailingArraysHaveAnyLength) {
  auto Member = [](StringRef Array) {
    return formatv("%p = getelementptr inbounds {{i64, {0}}, ptr %a, i64 0, "
                   "i32 1, i64 %j",
                   Array)
        .str();
  };
  EXPECT_EQ(tripsOf({Oblong, Member("[4 x double]")}), "? [n], <=4 [m]");
  EXPECT_EQ(tripsOf({Oblong, Member("[1 x double]")}), "? [n], ? [m]");
  EXPECT_EQ(tripsOf({Oblong, Member("[0 x double]")}), "? [n], ? [m]");
  EXPECT_EQ(tripsOf({Oblong, inRows("{i64, [1 x double]}")}), "? [n], ? [m]");
}

TEST(TripCounts, Objects) {
  const char *Grid = "@g = global [20 x [12 x double]] zeroinitializer",
             *Walk = "%p = getelementptr [12 x double], ptr @g, i64 0, i64 %j";
  EXPECT_EQ(tripsOf({Oblong, inRows("[12 x double]", "@g"), Grid}),
            "<=20 [n], <=12 [m]");
  EXPECT_EQ(tripsOf({Oblong, Walk, Grid}), "? [n], <=240 [m]");
  EXPECT_EQ(tripsOf({Oblong, Walk, "@g = external global [0 x double]"}),
            "? [n], ? [m]");
  EXPECT_EQ(tripsOf({{{"i", "0", "%n", "%g = alloca [100 x double]"},
                      {"j", "0", "%n"}},
                     "%r = mul nsw i64 %i, %n\n%x = add nsw i64 %r, %j\n"
                     "%p = getelementptr inbounds double, ptr %g, i64 %x"}),
            "<=10 [n], <=10 [n]");
  EXPECT_EQ(tripsOf({Oblong, "%p = getelementptr double, ptr %a, i64 %j",
                     callerWith("one", "i64 %x, i64 %x, ptr @g") + Grid}),
            "? [n], <=240 [m]");
}

TEST(TripCounts, Callers) {
  Program P{Oblong};
  P.Rest = callerWith("one", "i64 3, i64 7, ptr %a") +
           callerWith("two", "i64 5, i64 %x, ptr %a");
  EXPECT_EQ(tripsOf(P), "<=5 [n], ? [m]");
  P.Attributes = "noinline";
  EXPECT_EQ(tripsOf(P), "? [n], ? [m]");
  P.Linkage = "internal";
  EXPECT_EQ(tripsOf(P), "<=5 [n], ? [m]");
  P.Rest += "define void @three() {\ncall void @two(i64 9, ptr null)\n"
            "ret void }";
  EXPECT_EQ(tripsOf(P), "<=5 [n], <=9 [m]");
}

TEST(TripCounts, Profiles) {
  Program P{Oblong};
  P.Loops[0].Weights = R"(, !prof !{!"branch_weights", i32 600, i32 2})";
  P.Loops[1].Weights = R"(, !prof !{!"branch_weights", i32 2400, i32 600})";
  EXPECT_EQ(tripsOf(P), "? [n], ? [m]");
  P.Attributes = R"(!prof !{!"function_entry_count", i64 2})";
  EXPECT_EQ(tripsOf(P), "~300 [n], ~4 [m]");
  P.Loops[1].End = "%i";
  EXPECT_EQ(tripsOf(P), "~300 [n], ~8 [n - 1] 0.50");
  P.Loops[0].Weights =
      R"(, !prof !{!"branch_weights", !"expected", i32 2000, i32 1})";
  EXPECT_EQ(tripsOf(P), "? [n], ~8 [n - 1] 0.50");
}

} // namespace
