// The interpreter is the oracle of each analysis.
#include "LatticeLaws.h"
#include "Programs.h"

#include "fixopt/Functional/Effects.h"
#include "fixopt/Functional/Strictness.h"

#include <random>

using namespace fixopt;
using namespace fixopt::ml;

TEST(FunctionalLattices, ObeyTheLaws) {
  checkLatticeLaws(IndexSetLattice(),
                   {{1}, {2}, {1, 2}, {2, 900}, {0, 1, 2, 3, 4}});
  checkLatticeLaws(EffectLattice(), {Prints, Diverges, Prints | Raises,
                                     DividesByZero, AnyEffect});
  checkLatticeLaws(DefinednessLattice(), {Definedness::Root, Definedness::All});
}

static constexpr const char *HigherOrder = R"(
  type 'a rose = Rose of 'a * 'a rose list | Hook of (int -> int -> 'a rose)
  let add3 a b c = a + b + c
  let pick first = if first then add3 1 else fun a -> print_int a; fun b -> b
  let rec walk f = function
    | Rose (x, kids) -> f x; List.iter (walk f) kids
    | Hook next -> walk f (next 1 2)
  let tree = Rose (pick true, [Hook (fun _ _ -> Rose (pick false, []))])
  let () = walk (fun f -> print_int (f 2 3)) tree
  let pairs = List.mapi (fun i s -> (i, Some (s ^ "!"))) ["a"; "b"]
  let () = List.iter (function _, Some s -> print_string s | _ -> ()) pairs
  let twice f x = f (f x)
  let () = print_int (List.length (twice twice (List.cons 7) [1; 2; 3])))";

static bool describes(const AbstractValue &Value, const Observation &Seen,
                      bool IsExact) {
  if (Seen.Origin)
    return llvm::is_contained(Value.Origins, Seen.Origin);
  if (!Seen.Int)
    return Value.Kind == AbstractValue::String;
  return Value.Kind == AbstractValue::Integer &&
         (!IsExact || !Value.Origins.empty() || Value.Literal.Int == *Seen.Int);
}

TEST(ValueAnalysis, CoversWhatHappens) {
  for (bool ByNeed : {false, true})
    for (auto Mode : {ValueAnalysis::Exact, ValueAnalysis::Coarse}) {
      auto P = compile(HigherOrder, ByNeed);
      ValueAnalysis Values(*P, Mode);
      unsigned Observed = 0;
      auto Check = [&](const Observation &Seen) {
        ++Observed;
        EXPECT_TRUE(llvm::any_of(Values.valuesOf(Seen.Var), [&](unsigned I) {
          return describes(Values[I], Seen, Mode == ValueAnalysis::Exact);
        })) << Seen.Var->Name.str();
      };
      RunOptions Options;
      Options.Observe = Check;
      EXPECT_EQ(behaviour(*P, Options), "623a!b!7");
      EXPECT_GT(Observed, 300U);
    }
}

static Variable *named(const Program &P, StringRef Name) {
  Variable *Found = nullptr;
  forEachNode(P.Main, [&](const Expr &E) {
    forEachBinder(
        E, [&](Variable *Var) { Found = Var->Name == Name ? Var : Found; });
  });
  return Found;
}

TEST(ValueAnalysis, ClaimsNothingPastItsBudget) {
  auto P = compile("let call f = f 1 let n = call succ");
  Variable *N = named(*P, "n");
  EXPECT_TRUE(ValueAnalysis(*P, ValueAnalysis::Coarse)
                  .isAlways(N, AbstractValue::Integer));
  ValueAnalysis Starved(*P, ValueAnalysis::Coarse, 5);
  EXPECT_FALSE(Starved.isComplete());
  EXPECT_FALSE(Starved.isAlways(N, AbstractValue::Integer));
  EXPECT_FALSE(Starved.isNever(N, AbstractValue::Thunk));
  EXPECT_TRUE(Starved.mayHoldCode(N));
  Uses Usages(*P);
  EXPECT_EQ(Effects(*P, Usages, Starved).of(Usages[N].Definition), AnyEffect);
}

/// An expression of type int list, over the lists a and b.
static std::string randomList(std::mt19937 &Random, unsigned Depth) {
  auto Part = [&] { return randomList(Random, Depth - 1); };
  switch (Random() % (Depth ? 8 : 3)) {
  case 0:
    return "a";
  case 1:
    return "b";
  case 2:
    return "[]";
  case 3:
    return "(1 :: " + Part() + ")";
  case 4:
    return "(List.append " + Part().append(" ").append(Part()) + ")";
  case 5:
    return "(List.rev " + Part() + ")";
  case 6:
    return "(let a = " + Part().append(" in ").append(Part()) + ")";
  default: {
    std::string Text = "(match " + Part();
    Text += " with [] -> " + Part();
    return Text + " | x :: b -> if x > 1 then " + Part() + " else x :: b)";
  }
  }
}

TEST(Strictness, NeverCallsADefinedResultUndefined) {
  // For each level, arguments that are defined no further than that.
  const std::vector<std::string> Samples[] = {
      {"(failwith \"\")"},
      {"(2 :: failwith \"\")", "[failwith \"\"]"},
      {"[]", "[2; 1]"}};
  unsigned Claims = 0;
  for (unsigned Seed = 0; Seed < 60; ++Seed) {
    std::mt19937 Random(Seed);
    std::string Function = "let f a b = " + randomList(Random, 3) + "\n";
    auto P = compile(Function, true);
    Uses Usages(*P);
    const Expr &Lambda = *Usages[named(*P, "f")].Definition;
    for (auto [A, B] : {std::pair(0, 2), {2, 0}, {1, 2}, {2, 1}}) {
      Definedness Claim = answerStrictness(
          *P, Usages, StrictnessDomain::Combined,
          StrictnessQuestion{Lambda.Body,
                             {{Lambda.Params[0], Definedness(A)},
                              {Lambda.Params[1], Definedness(B)}}})[0];
      if (Claim == Definedness::All)
        continue;
      ++Claims;
      std::string Source =
          Function + "let r = f " + Samples[A][Random() % Samples[A].size()];
      Source += Samples[B][Random() % Samples[B].size()];
      Source +=
          "let () = (match r with [] -> () | _ -> ()); print_string \"root \";"
          "List.iter print_int r; print_string \"all\"";
      std::string Seen = behaviour(*compile(Source, true));
      EXPECT_EQ(Seen.find(Claim == Definedness::Root ? "all" : "root"),
                std::string::npos)
          << Source;
    }
  }
  EXPECT_GT(Claims, 20U);
}
