// Sets of integer vectors as minimal deterministic automata.
//
// Numbers are written in base -2, least digit first: 3 is 111 and -1 is 11.
// Every integer has one such form, needs no sign, and can be padded with zeros.
// A word has the first digit of each variable, then the second of each, and so
// on, so a state has two successors however many variables there are. A word
// may end anywhere; the missing digits are zeros.
#ifndef FIXOPT_LIB_PRESBURGER_AUTOMATON_H
#define FIXOPT_LIB_PRESBURGER_AUTOMATON_H

#include "fixopt/Presburger/Formula.h"

#include <array>

namespace fixopt::presburger {

/// Operations that take a budget have no result when it runs out.
class Automaton {
public:
  /// In one automaton before it is minimised, whatever the budget.
  static constexpr size_t MaxStates = size_t(1) << 22;

  static Automaton constant(bool Value);
  static std::optional<Automaton> ofAtom(const FormulaNode &Atom,
                                         Budget &Steps);

  void complement();
  std::optional<Automaton> intersect(const Automaton &Other,
                                     Budget &Steps) const;
  /// The vectors that some value of \p Variable extends to one of this set.
  std::optional<Automaton> project(unsigned Variable, Budget &Steps) const;

  /// In rising order: exactly those on which membership depends.
  ArrayRef<unsigned> variables() const { return Variables; }
  bool reads(unsigned Variable) const {
    return llvm::binary_search(Variables, Variable);
  }
  size_t stateCount() const;
  bool isEmpty() const { return Variables.empty() && !Layers[0][0].Accepts; }
  /// Sets the variables to a member with the fewest digits. There must be one.
  void pickMember(std::vector<Integer> &Values) const;

private:
  struct State {
    /// In the next layer.
    std::array<unsigned, 2> Next;
    bool Accepts;
  };
  using Layer = std::vector<State>;

  /// What building an automaton needs to know about the state with some key.
  struct Expansion {
    std::array<uint64_t, 2> Next;
    bool Accepts;
    uint64_t Cost;
  };
  static std::optional<Automaton>
  explore(std::vector<unsigned> Variables, uint64_t Start, Budget &Steps,
          function_ref<Expansion(unsigned Layer, uint64_t Key)> Expand);
  bool minimise(Budget &Steps);
  void dropIgnoredVariables();
  std::optional<std::vector<BitVector>>
  acceptingAfterPadding(unsigned Hidden, Budget &Steps) const;
  unsigned after(unsigned Index) const {
    return Index + 1 == Layers.size() ? 0 : Index + 1;
  }

  std::vector<unsigned> Variables;
  /// One for each variable, or a single one if there is none. The last leads
  /// back to the first, whose first state is the start.
  std::vector<Layer> Layers;
};

} // namespace fixopt::presburger

#endif
