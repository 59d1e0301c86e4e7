// Every producer meets every consumer, with and without effects on each side.
#include "Programs.h"

#include "fixopt/Functional/Optimizer.h"

#include <gtest/gtest.h>

using namespace fixopt;
using namespace fixopt::ml;

namespace {

struct Stage {
  /// A dollar stands where the function may have an effect on x.
  const char *Text;
  char Takes, Gives;
};

constexpr Stage Stages[] = {
    {"List.map (fun x -> $ 2 * x + 1)", 'l', 'l'},
    {"List.mapi (fun i x -> $ 10 * i + x)", 'l', 'l'},
    {"List.filter (fun x -> $ x mod 3 <> 0)", 'l', 'l'},
    {"List.filter_map (fun x -> $ if x < 3 then None else Some (x - 1))", 'l',
     'l'},
    {"List.concat_map (fun x -> $ if x < 2 then [] else [x; 7])", 'l', 'l'},
    {"List.rev", 'l', 'l'},
    {"(fun l -> l @ [8; 9])", 'l', 'l'},
    {"(fun _ -> List.init 6 (fun x -> $ x * x))", '-', 'l'},
    {"List.fold_left (fun a x -> $ 3 * a + x) 1", 'l', 'i'},
    {"(fun l -> List.fold_right (fun x a -> $ 3 * a + x) l 1)", 'l', 'i'},
    {"List.iteri (fun i x -> $ if x = 99 then print_int i)", 'l', 'u'},
    {"List.iteri (fun i x -> $ print_int (100 * i + x))", 'l', 'u'},
    {"Tree.from_list", 'l', 't'},
    {"Tree.to_list", 't', 'l'},
    {"Tree.map (fun x -> $ x + 5)", 't', 't'},
    {"Tree.fold (fun a x -> $ 3 * a + x) 1", 't', 'i'}};

constexpr const char *Header = R"(
  let l = [3; 1; 4; 6; 5; 9; 2]
  let leaf x = Tree.Node (x, Tree.Leaf, Tree.Leaf)
  let t = Tree.Node (1, Tree.Node (2, leaf 3, leaf 4), leaf 5)
  let rec show_l = function [] -> () | x :: r -> print_int x; print_char ';'; show_l r
  let rec show_t = function
    | Tree.Leaf -> print_char '.'
    | Tree.Node (x, l, r) -> print_int x; show_t l; show_t r
  let show_i = print_int
  let show_u () = ()
)";

std::string withEffect(const Stage &Each, const std::string &Effect) {
  std::string Text = Each.Text;
  size_t At = Text.find('$');
  return At == std::string::npos ? Text : Text.replace(At, 1, Effect);
}

/// Returns the pairs that were fused.
std::set<std::string> checkAllPairs(const char *InProducer,
                                    const char *InConsumer) {
  std::set<std::string> Fused;
  for (const Stage &Consumer : Stages) {
    std::string Source = Header;
    llvm::raw_string_ostream OS(Source);
    for (const Stage &Producer : Stages)
      if (Producer.Gives == Consumer.Takes)
        OS << "let () = " << (Producer.Takes == 't' ? "t" : "l") << " |> "
           << withEffect(Producer, InProducer) << " |> "
           << withEffect(Consumer, InConsumer) << " |> show_" << Consumer.Gives
           << '\n';
    auto P = compile(Source);
    std::string Before = behaviour(*P);
    optimize(*P, [&](const FusionStep &Step) {
      if (Step.Obstacle.empty())
        Fused.insert((Step.Consumer + " " + Step.Producer).str());
    });
    EXPECT_EQ(llvm::toString(verify(*P)), "");
    EXPECT_EQ(behaviour(*P), Before) << Source;
  }
  return Fused;
}

constexpr const char *Print = "print_int x;";

} // namespace

TEST(Fusion, WithoutEffectsEveryLawIsUsed) {
  std::set<std::string> Fused = checkAllPairs("", "");
  EXPECT_EQ(Fused.size(), 60U);
  for (const char *Unlawful : {"mapi filter", "mapi rev", "from_list to_list"})
    EXPECT_EQ(Fused.count(Unlawful), 0U) << Unlawful;
}

TEST(Fusion, APrintingProducerKeepsItsOrder) {
  std::set<std::string> Fused = checkAllPairs(Print, "");
  EXPECT_EQ(Fused.count("foldl map"), 1U);
  EXPECT_EQ(Fused.count("foldr map"), 0U);
}

TEST(Fusion, APrintingConsumerKeepsItsOrder) {
  std::set<std::string> Fused = checkAllPairs("", Print);
  EXPECT_EQ(Fused.count("foldr map"), 1U);
  EXPECT_EQ(Fused.count("foldl rev"), 1U);
}

TEST(Fusion, TwoPrintersAreNotInterleaved) {
  std::set<std::string> Fused = checkAllPairs(Print, Print);
  EXPECT_EQ(Fused.count("map map"), 0U);
  EXPECT_EQ(Fused.count("foldl append"), 1U);
}
