// Constraints of the form x - y <= c, as a weighted graph. They have an integer
// solution exactly if no cycle has a negative weight.
#ifndef FIXOPT_PRESBURGER_DIFFERENCESYSTEM_H
#define FIXOPT_PRESBURGER_DIFFERENCESYSTEM_H

#include "fixopt/Support/LLVM.h"

#include "llvm/ADT/DynamicAPInt.h"

#include <optional>

namespace fixopt {

template <class Number> class BasicDifferenceSystem {
public:
  explicit BasicDifferenceSystem(unsigned Variables = 0)
      : Variables(Variables) {}

  unsigned addVariable() { return Variables++; }
  unsigned variableCount() const { return Variables; }
  size_t constraintCount() const { return Edges.size(); }
  /// X - Y <= Bound.
  void add(unsigned X, unsigned Y, const Number &Bound) {
    Edges.push_back({Y, X, Bound});
  }

  /// A value for each variable, or none if the constraints contradict.
  std::optional<std::vector<Number>> solve() const {
    Distances Found(Variables, Number(0));
    if (!relax(Found))
      return std::nullopt;
    std::vector<Number> Values;
    for (std::optional<Number> &Distance : Found)
      Values.push_back(std::move(*Distance));
    return Values;
  }

  /// Whether X - Y <= Bound follows: its negation would close a negative cycle.
  bool implies(unsigned X, unsigned Y, const Number &Bound) const {
    Distances Found(Variables, Number(0));
    Edge Negation{X, Y, -Bound - Number(1)};
    return !relax(Found, Negation);
  }

  /// The least bound on X - Y that follows from satisfiable constraints.
  std::optional<Number> upperBound(unsigned X, unsigned Y) const {
    Distances Found(Variables);
    Found[Y] = Number(0);
    return relax(Found) ? Found[X] : std::nullopt;
  }

private:
  struct Edge {
    unsigned From, To;
    Number Weight;
  };
  using Distances = SmallVector<std::optional<Number>, 32>;

  /// Bellman and Ford's rounds. False if they meet a negative cycle.
  bool relax(Distances &Found, ArrayRef<Edge> Extra = {}) const {
    for (unsigned Round = 0; Round <= Variables; ++Round) {
      bool Changed = false;
      for (const Edge &E : llvm::concat<const Edge>(Edges, Extra))
        if (Found[E.From] &&
            (!Found[E.To] || *Found[E.From] + E.Weight < *Found[E.To])) {
          Found[E.To] = *Found[E.From] + E.Weight;
          Changed = true;
        }
      if (!Changed)
        return true;
    }
    return false;
  }

  unsigned Variables;
  SmallVector<Edge, 0> Edges;
};

/// Exact for any bounds. Where they are known to fit, a machine type is
/// quicker.
using DifferenceSystem = BasicDifferenceSystem<llvm::DynamicAPInt>;
extern template class BasicDifferenceSystem<llvm::DynamicAPInt>;

} // namespace fixopt

#endif
