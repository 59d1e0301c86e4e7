#include "Automaton.h"

#include "llvm/Support/Allocator.h"

using namespace llvm;

namespace fixopt::presburger {

static uint64_t pack(unsigned High, unsigned Low) {
  return uint64_t(High) << 32 | Low;
}

namespace {
/// Hashes with all bits of a packed pair.
struct PairInfo : DenseMapInfo<uint64_t> {
  static unsigned getHashValue(uint64_t Key) {
    return ((Key ^ Key >> 29) * 0x9e3779b97f4a7c15) >> 32;
  }
};
using Numbering = DenseMap<uint64_t, unsigned, PairInfo>;
} // namespace

static unsigned numberOf(Numbering &Numbers, uint64_t Key) {
  return Numbers.try_emplace(Key, Numbers.size()).first->second;
}

Automaton Automaton::constant(bool Value) {
  Automaton Result;
  Result.Layers = {{State{{0, 0}, Value}}};
  return Result;
}

size_t Automaton::stateCount() const {
  size_t Count = 0;
  for (const Layer &States : Layers)
    Count += States.size();
  return Count;
}

void Automaton::complement() {
  for (Layer &States : Layers)
    for (State &Own : States)
      Own.Accepts = !Own.Accepts;
}

std::optional<Automaton>
Automaton::explore(std::vector<unsigned> Variables, uint64_t Start,
                   Budget &Steps,
                   function_ref<Expansion(unsigned, uint64_t)> Expand) {
  Automaton Result;
  Result.Layers.resize(std::max<size_t>(Variables.size(), 1));
  Result.Variables = std::move(Variables);
  std::vector<Numbering> Numbers(Result.Layers.size());
  std::vector<uint64_t> Waiting{Start}, Found;
  numberOf(Numbers[0], Start);
  size_t Count = 0;
  for (unsigned Index = 0; !Waiting.empty(); Index = Result.after(Index)) {
    Numbering &Following = Numbers[Result.after(Index)];
    for (uint64_t Key : Waiting) {
      Expansion Own = Expand(Index, Key);
      if (!Steps.spend(Own.Cost) || ++Count > MaxStates)
        return std::nullopt;
      State &New = Result.Layers[Index].emplace_back(State{{}, Own.Accepts});
      for (unsigned Digit : {0, 1}) {
        unsigned Known = Following.size();
        New.Next[Digit] = numberOf(Following, Own.Next[Digit]);
        if (New.Next[Digit] == Known)
          Found.push_back(Own.Next[Digit]);
      }
    }
    Waiting.swap(Found);
    Found.clear();
  }
  Numbers.clear();
  if (!Result.minimise(Steps))
    return std::nullopt;
  Result.dropIgnoredVariables();
  return Result;
}

/// Moore's refinement. Going backwards through the layers, a round carries a
/// difference across a whole digit. Zeros never change whether a state accepts,
/// so the class of its successor by zero also keeps that apart.
bool Automaton::minimise(Budget &Steps) {
  std::vector<std::vector<unsigned>> Classes(Layers.size());
  std::vector<unsigned> Counts(Layers.size());
  for (auto [States, Own] : zip(Layers, Classes))
    for (const State &S : States)
      Own.push_back(S.Accepts);

  for (bool Changed = true; Changed;) {
    Changed = false;
    if (!Steps.spend(1 + stateCount() / 2))
      return false;
    for (unsigned Index = Layers.size(); Index--;) {
      const std::vector<unsigned> &Following = Classes[after(Index)];
      std::vector<unsigned> Refined;
      Refined.reserve(Layers[Index].size());
      Numbering Numbers(Counts[Index]);
      for (const State &S : Layers[Index])
        Refined.push_back(numberOf(
            Numbers, pack(Following[S.Next[0]], Following[S.Next[1]])));
      Classes[Index] = std::move(Refined);
      Changed |= Numbers.size() != Counts[Index];
      Counts[Index] = Numbers.size();
    }
  }

  for (unsigned Index = 0; Index < Layers.size(); ++Index) {
    const std::vector<unsigned> &Following = Classes[after(Index)];
    Layer Merged(Counts[Index]);
    for (auto [S, Class] : zip(Layers[Index], Classes[Index]))
      Merged[Class] = {{Following[S.Next[0]], Following[S.Next[1]]}, S.Accepts};
    Layers[Index] = std::move(Merged);
  }
  return true;
}

/// In a minimal automaton, a layer that ignores its digit only renumbers the
/// states of the next.
void Automaton::dropIgnoredVariables() {
  auto Ignores = [](const Layer &States) {
    return all_of(States,
                  [](const State &S) { return S.Next[0] == S.Next[1]; });
  };
  if (all_of(Layers, Ignores)) {
    *this = constant(Layers[0][0].Accepts);
    return;
  }
  for (unsigned Index = Layers.size(); Index--;) {
    if (!Ignores(Layers[Index]))
      continue;
    if (Index == 0) {
      // The next layer takes over these numbers, so that the start stays first.
      for (State &S : Layers[0])
        S = Layers[1][S.Next[0]];
      std::swap(Layers[0], Layers[1]);
    } else {
      for (State &S : Layers[Index - 1])
        for (unsigned &Next : S.Next)
          Next = Layers[Index][Next].Next[0];
    }
    Layers.erase(Layers.begin() + Index);
    Variables.erase(Variables.begin() + Index);
  }
}

namespace {

/// What the unread digits must satisfy: an atom with the original coefficients
/// and this constant.
struct Remainder {
  Integer Constant;
  /// For an inequality, 1 or -1, by which its coefficients are multiplied.
  /// For a congruence its modulus, or -1 if nothing can satisfy it any more.
  Integer Factor;

  bool operator<(const Remainder &Other) const {
    return Constant != Other.Constant ? Constant < Other.Constant
                                      : Factor < Other.Factor;
  }
};

} // namespace

/// After a digit of every variable, the rest of each counts -2 times.
static Remainder afterInequalityDigit(Remainder Rest, const Integer &Added,
                                      bool EndsPosition) {
  Rest.Constant += Added * Rest.Factor;
  if (!EndsPosition)
    return Rest;
  return {floorDiv(Rest.Constant, Integer(2)), -Rest.Factor};
}

static Remainder afterCongruenceDigit(Remainder Rest, const Integer &Added,
                                      bool EndsPosition) {
  auto &[Constant, Modulus] = Rest;
  if (Modulus < 0)
    return Rest;
  Constant += Added;
  if (EndsPosition) {
    if (Constant % 2 != 0)
      Constant += Modulus;
    if (Constant % 2 != 0)
      return {Integer(1), Integer(-1)};
    Constant /= -2;
    if (Modulus % 2 == 0)
      Modulus /= 2;
  }
  if (Modulus != 0)
    Constant = mod(Constant, Modulus);
  return Rest;
}

std::optional<Automaton> Automaton::ofAtom(const FormulaNode &Atom,
                                           Budget &Steps) {
  bool IsInequality = Atom.Kind == FormulaNode::Inequality;
  std::map<Remainder, unsigned> Keys;
  std::vector<const Remainder *> ByKey;
  auto KeyOf = [&](const Remainder &Rest) -> uint64_t {
    auto [Entry, IsNew] = Keys.emplace(Rest, Keys.size());
    if (IsNew)
      ByKey.push_back(&Entry->first);
    return Entry->second;
  };
  auto Expand = [&](unsigned Index, uint64_t Key) {
    const Remainder &Rest = *ByKey[Key];
    auto Read = [&](const Integer &Added) {
      return KeyOf((IsInequality ? afterInequalityDigit : afterCongruenceDigit)(
          Rest, Added, Index + 1 == Atom.Free.size()));
    };
    return Expansion{
        {Read(Integer(0)), Read(Atom.Term.Coefficients[Index].second)},
        IsInequality ? Rest.Constant >= 0 : Rest.Constant == 0,
        16};
  };
  return explore(
      Atom.Free,
      KeyOf({Atom.Term.Constant, IsInequality ? Integer(1) : Atom.Modulus}),
      Steps, Expand);
}

std::optional<Automaton> Automaton::intersect(const Automaton &Other,
                                              Budget &Steps) const {
  if (Variables.empty())
    return isEmpty() ? *this : Other;
  if (Other.Variables.empty())
    return Other.intersect(*this, Steps);
  std::vector<unsigned> Both;
  std::set_union(Variables.begin(), Variables.end(), Other.Variables.begin(),
                 Other.Variables.end(), std::back_inserter(Both));

  // An operand waits at its next layer while variables of the other pass.
  struct Place {
    const Layer *States;
    bool Moves;

    State at(unsigned Number) const {
      const State &S = (*States)[Number];
      return Moves ? S : State{{Number, Number}, S.Accepts};
    }
  };
  auto PlaceOf = [](const Automaton &A, unsigned X) {
    size_t Index = lower_bound(A.Variables, X) - A.Variables.begin();
    return Place{&A.Layers[Index % A.Layers.size()], A.reads(X)};
  };
  std::vector<std::pair<Place, Place>> Places;
  Places.reserve(Both.size());
  for (unsigned X : Both)
    Places.emplace_back(PlaceOf(*this, X), PlaceOf(Other, X));
  return explore(Both, pack(0, 0), Steps, [&](unsigned Index, uint64_t Key) {
    State A = Places[Index].first.at(Key >> 32);
    State B = Places[Index].second.at(unsigned(Key));
    return Expansion{{pack(A.Next[0], B.Next[0]), pack(A.Next[1], B.Next[1])},
                     A.Accepts && B.Accepts,
                     2};
  });
}

/// A hidden variable may need more digits than the others. These are the states
/// that accept after more digits in its layer, and zeros in the rest.
std::optional<std::vector<BitVector>>
Automaton::acceptingAfterPadding(unsigned Hidden, Budget &Steps) const {
  std::vector<BitVector> Accepting;
  Accepting.reserve(Layers.size());
  for (const Layer &States : Layers)
    Accepting.emplace_back(States.size());
  for (bool Changed = true; Changed;) {
    Changed = false;
    if (!Steps.spend(1 + stateCount() / 16))
      return std::nullopt;
    for (unsigned Index = Layers.size(); Index--;) {
      const BitVector &Following = Accepting[after(Index)];
      for (auto [Number, S] : enumerate(Layers[Index]))
        if (!Accepting[Index][Number] &&
            (S.Accepts || Following[S.Next[0]] ||
             (Index == Hidden && Following[S.Next[1]]))) {
          Accepting[Index].set(Number);
          Changed = true;
        }
    }
  }
  return Accepting;
}

std::optional<Automaton> Automaton::project(unsigned Variable,
                                            Budget &Steps) const {
  if (!reads(Variable))
    return *this;
  if (Variables.size() == 1)
    return constant(true);
  unsigned Hidden = find(Variables, Variable) - Variables.begin();
  auto Accepting = acceptingAfterPadding(Hidden, Steps);
  if (!Accepting)
    return std::nullopt;

  BumpPtrAllocator Memory;
  DenseMap<ArrayRef<unsigned>, unsigned> Keys;
  std::vector<ArrayRef<unsigned>> Subsets;
  SmallVector<unsigned, 64> Members;
  BitVector Included(max_element(Layers, [](auto &A, auto &B) {
                       return A.size() < B.size();
                     })->size());
  // Adds a state of a layer, or those that the hidden digit leads to from it.
  auto Include = [&](unsigned Index, unsigned Number) {
    for (unsigned Member : Index == Hidden ? Layers[Index][Number].Next
                                           : std::array{Number, Number})
      if (!Included[Member]) {
        Included.set(Member);
        Members.push_back(Member);
      }
  };
  auto FinishSubset = [&]() -> uint64_t {
    for (unsigned Member : Members)
      Included.reset(Member);
    sort(Members);
    auto Found = Keys.find(Members);
    if (Found == Keys.end()) {
      Subsets.push_back(ArrayRef(Members).copy(Memory));
      Found = Keys.try_emplace(Subsets.back(), Keys.size()).first;
    }
    Members.clear();
    return Found->second;
  };

  std::vector<unsigned> Others = Variables;
  erase(Others, Variable);
  Include(0, 0);
  return explore(
      Others, FinishSubset(), Steps, [&](unsigned Index, uint64_t Key) {
        Index += Index >= Hidden;
        ArrayRef<unsigned> Subset = Subsets[Key];
        Expansion Result{
            {},
            any_of(Subset,
                   [&](unsigned N) { return (*Accepting)[Index].test(N); }),
            8 + Subset.size()};
        for (unsigned Digit : {0, 1}) {
          for (unsigned Number : Subset)
            Include(after(Index), Layers[Index][Number].Next[Digit]);
          Result.Next[Digit] = FinishSubset();
        }
        return Result;
      });
}

void Automaton::pickMember(std::vector<Integer> &Values) const {
  struct Visit {
    unsigned Index, Number;
    size_t Parent;
    bool Digit;
  };
  std::vector<Visit> Queue{{0, 0, 0, false}};
  std::vector<BitVector> Seen;
  Seen.reserve(Layers.size());
  for (const Layer &States : Layers)
    Seen.emplace_back(States.size());
  size_t At = 0;
  for (;; ++At) {
    const State &S = Layers[Queue[At].Index][Queue[At].Number];
    if (S.Accepts)
      break;
    unsigned Index = after(Queue[At].Index);
    for (bool Digit : {false, true})
      if (!Seen[Index][S.Next[Digit]]) {
        Seen[Index].set(S.Next[Digit]);
        Queue.push_back({Index, S.Next[Digit], At, Digit});
      }
  }
  for (unsigned X : Variables)
    Values[X] = 0;
  for (; At; At = Queue[At].Parent) {
    Integer &Value = Values[Variables[Queue[Queue[At].Parent].Index]];
    Value = Value * -2 + int64_t(Queue[At].Digit);
  }
}

} // namespace fixopt::presburger
