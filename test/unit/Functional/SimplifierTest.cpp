#include "Programs.h"

#include "fixopt/Functional/Optimizer.h"
#include "fixopt/Functional/ValueAnalysis.h"

#include <gtest/gtest.h>

using namespace fixopt;
using namespace fixopt::ml;

// Once f is replaced by the one function that reaches it, a copy of `apply` for
// another type has a case that cannot run, and that would be ill-typed.
TEST(Simplifier, SurvivesIllTypedDeadCode) {
  for (const char *Other : {"5", "\"text\"", "(Some 1)"}) {
    auto P = compile(std::string(R"(
      let rec none n = if n = 0 then None else none (n - 1)
      let apply o x = match o with Some f -> f x | None -> 0
      let () = print_int (apply (Some (fun (a, b) -> a + b)) (1, 2));
               print_int (apply (none 2) )") +
                     Other + ")");
    unsigned Growth = 1000;
    removeDeadCode(*P);
    ASSERT_TRUE(
        applyValues(*P, ValueAnalysis(*P, ValueAnalysis::Coarse), Growth));
    simplify(*P, Growth);
    ASSERT_EQ(llvm::toString(verify(*P)), "");
    EXPECT_EQ(behaviour(*P), "30");
  }
}

TEST(Simplifier, CopiesNothingThatItCannotPayFor) {
  auto P =
      compile("let square x = x * x let () = print_int (square 3 + square 4)");
  removeDeadCode(*P);
  auto Calls = [&] {
    unsigned Count = 0;
    forEachNode(P->Main,
                [&](const Expr &E) { Count += E.Kind == Expr::Apply; });
    return Count;
  };
  for (unsigned Allowed : {0, 2}) {
    unsigned Growth = Allowed;
    simplify(*P, Growth);
    EXPECT_EQ(Calls(), 2 - Allowed);
    EXPECT_EQ(behaviour(*P), "25");
  }
}
