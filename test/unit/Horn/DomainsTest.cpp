#include "LatticeLaws.h"

#include "fixopt/Horn/Modes.h"
#include "fixopt/Horn/Types.h"

#include <random>

using namespace fixopt;
using namespace fixopt::horn;

namespace {

Term randomTerm(TermStore &Terms, std::mt19937 &Random, unsigned Variables,
                unsigned Depth = 2) {
  unsigned Choice = Random() % (Depth ? 10 : 6);
  if (Choice < 5)
    return Terms.variable(Random() % Variables);
  if (Choice == 5)
    return Terms.make("a");
  return Terms.make("f", {randomTerm(Terms, Random, Variables, Depth - 1),
                          randomTerm(Terms, Random, Variables, Depth - 1)});
}

TEST(Instantiation, IsALattice) {
  TermStore Terms;
  BddManager Bdds;
  std::vector<Instantiation> Samples{{BddManager::True, Sharing::unknown(4)}};
  for (unsigned Seed = 0; Seed != 14; ++Seed) {
    std::mt19937 Random(Seed);
    Instantiation Next{BddManager::True, Sharing(4)};
    for (unsigned Count = Random() % 3; Count--;) {
      unsigned V = Random() % 4;
      Term T = randomTerm(Terms, Random, 4, 1);
      Next.Shape.bind(Terms, V, T);
      Next.Groundness = Bdds.conjoin(
          Next.Groundness,
          Bdds.iff(Bdds.variable(V), Bdds.allOf(Terms.variables(T))));
    }
    Samples.push_back(Next);
  }
  checkLatticeLaws(InstantiationLattice{Bdds}, Samples);
}

void expectDescribes(const Sharing &Claim, TermStore &Terms, Unifier &Real) {
  std::vector<Term> Values;
  for (unsigned V = 0; V != Claim.size(); ++V)
    Values.push_back(Real.resolve(Terms.variable(V)));
  for (unsigned V = 0; V != Claim.size(); ++V) {
    size_t Occurrences = 0, Distinct = Terms.variables(Values[V]).size();
    Terms.forEachVariable(Values[V], [&](unsigned) { ++Occurrences; });
    ASSERT_TRUE(!Claim.isFree(V) || Terms.isVariable(Values[V]));
    ASSERT_TRUE(!Claim.isBound(V) || !Terms.isVariable(Values[V]));
    ASSERT_TRUE(!Claim.isLinear(V) || Occurrences == Distinct);
    for (unsigned W = 0; W != Claim.size(); ++W)
      ASSERT_TRUE(Claim.mayShare(V, W) ||
                  Terms.variables({Values[V], Values[W]}).size() ==
                      Distinct + Terms.variables(Values[W]).size());
  }
}

TEST(Sharing, CoversRealUnification) {
  constexpr unsigned Size = 9;
  TermStore Terms;
  unsigned Cycles = 0;
  for (unsigned Seed = 0; Seed != 10000 && !HasFailure(); ++Seed) {
    SCOPED_TRACE(Seed);
    std::mt19937 Random(Seed);
    Sharing Claim(Size);
    Unifier Real(Terms);
    for (unsigned Step = 0; Step != 7; ++Step) {
      unsigned V = Random() % Size;
      Term T = randomTerm(Terms, Random, Size, Random() % 3);
      bool MayCycle = Claim.bind(Terms, V, T);
      if (!Real.unify(Terms.variable(V), T))
        break;
      if (Real.skippedCycle()) {
        ++Cycles;
        EXPECT_TRUE(MayCycle);
        break;
      }
      expectDescribes(Claim, Terms, Real);
    }
  }
  EXPECT_GT(Cycles, 1000U);
}

/// The greatest relation under which equal types have equal alternatives.
std::vector<BitVector> findEqualTypes(const TypeAutomaton &Automaton) {
  unsigned Count = Automaton.Types.size();
  std::vector<BitVector> Equal(Count, BitVector(Count, true));
  auto Agree = [&](const auto &A, const auto &B) {
    return A.Constructor == B.Constructor &&
           llvm::equal(A.Arguments, B.Arguments,
                       [&](TypeId X, TypeId Y) -> bool { return Equal[X][Y]; });
  };
  for (unsigned Round = 0; Round != Count; ++Round)
    for (TypeId X = 0; X != Count; ++X)
      for (TypeId Y = 0; Y != Count; ++Y)
        if (X != Y &&
            (std::min(X, Y) <= TypeAutomaton::None ||
             !llvm::equal(Automaton.Types[X], Automaton.Types[Y], Agree)))
          Equal[X].reset(Y);
  return Equal;
}

TEST(TypeAutomaton, MinimisingMergesExactlyTheEqualTypes) {
  unsigned Merges = 0;
  for (unsigned Seed = 0; Seed != 500; ++Seed) {
    std::mt19937 Random(Seed);
    unsigned Count = 3 + Random() % 14;
    TypeAutomaton Automaton;
    while (Automaton.Types.size() != Count) {
      auto &Alternatives = Automaton.Types.emplace_back();
      Alternatives.push_back({Symbol(Random() % 5 ? 10 : 11)});
      Alternatives.push_back({12, {TypeId(2 + Random() % (Count - 2))}});
      if (Random() % 8 == 0)
        Alternatives.push_back({13, {TypeAutomaton::Any, Count - 1}});
    }
    std::vector<BitVector> Equal = findEqualTypes(Automaton);
    std::vector<TypeId> Merged = Automaton.minimise();
    Merges += Count - Automaton.Types.size();
    for (TypeId X = 0; X != Count; ++X)
      for (TypeId Y = 0; Y != Count; ++Y)
        ASSERT_EQ(Merged[X] == Merged[Y], Equal[X][Y]) << "seed " << Seed;
  }
  EXPECT_GT(Merges, 100U);
}

Term randomOperatorTerm(TermStore &Terms, std::mt19937 &Random,
                        unsigned Depth) {
  static constexpr StringRef Names[] = {
      "a",    "-",  "+",  "*",   "^",   ",",       "|",  ":-",
      "\\+",  "[]", "{}", "[|]", "mod", "dynamic", "=",  ".",
      "It's", "",   "/*", "é",   "→",   ";",       "\\", "$"};
  unsigned Choice = Random() % (Depth ? 12 : 4);
  if (Choice == 0)
    return Terms.constant(Random() % 2 ? "-1" : "2", SymbolKind::Integer);
  if (Choice == 1)
    return Terms.constant("a\"\n", SymbolKind::String);
  SmallVector<Term> Arguments(Choice < 4 ? 0 : Choice < 6 ? 1 : 2);
  for (Term &Argument : Arguments)
    Argument = randomOperatorTerm(Terms, Random, Depth - 1);
  return Terms.make(Names[Random() % std::size(Names)], Arguments);
}

TEST(Syntax, WrittenTermsReadBack) {
  TermStore Terms;
  Syntax Grammar;
  for (unsigned Seed = 0; Seed != 20000; ++Seed) {
    std::mt19937 Random(Seed);
    Term T = randomOperatorTerm(Terms, Random, 3);
    std::string Text = endSentence(formatTerm(Terms, Grammar, T));
    Expected<Sentence> Read = readTerm(
        llvm::cantFail(TextFile::decode("text", Text)), Terms, Grammar);
    ASSERT_TRUE(bool(Read)) << Text << '\n' << llvm::toString(Read.takeError());
    ASSERT_EQ(Read->Root, T) << Text;
  }
}

} // namespace
