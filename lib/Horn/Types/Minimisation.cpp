#include "fixopt/Horn/Types.h"

#include "fixopt/Solver/Digraph.h"
#include "llvm/ADT/Sequence.h"

#include <map>

namespace fixopt::horn {

/// Partition refinement that looks again only at the users of a type that has
/// moved to a new class.
static std::vector<unsigned> findClasses(const TypeAutomaton &Automaton) {
  unsigned Count = Automaton.Types.size();
  std::vector<Digraph::Edge> Uses;
  for (TypeId User : llvm::seq(Count))
    for (const TypeAutomaton::Alternative &A : Automaton.Types[User])
      for (TypeId Used : A.Arguments)
        Uses.emplace_back(Used, User);
  Digraph Users(Count, Uses);

  std::vector<unsigned> Class(Count, 2), Sizes{1, 1, Count - 2};
  Class[TypeAutomaton::Any] = 0;
  Class[TypeAutomaton::None] = 1;
  std::vector<TypeId> Suspects;
  llvm::append_range(Suspects, llvm::seq(2U, Count));
  while (!Suspects.empty()) {
    using Groups = std::map<std::vector<unsigned>, std::vector<TypeId>>;
    std::map<unsigned, Groups> Splits;
    for (TypeId Type : Suspects) {
      std::vector<unsigned> Signature;
      for (const TypeAutomaton::Alternative &A : Automaton.Types[Type]) {
        Signature.push_back(A.Constructor);
        for (TypeId Argument : A.Arguments)
          Signature.push_back(Class[Argument]);
      }
      Splits[Class[Type]][Signature].push_back(Type);
      --Sizes[Class[Type]];
    }
    Suspects.clear();
    for (auto &[Old, Parts] : Splits) {
      // The unsuspected members keep the number, or else the largest part does.
      if (!Sizes[Old]) {
        auto Largest = llvm::max_element(Parts, [](auto &A, auto &B) {
          return A.second.size() < B.second.size();
        });
        Sizes[Old] = Largest->second.size();
        Parts.erase(Largest);
      }
      for (const std::vector<TypeId> &Part : llvm::make_second_range(Parts)) {
        for (TypeId Type : Part) {
          Class[Type] = Sizes.size();
          llvm::append_range(Suspects, Users.successors(Type));
        }
        Sizes.push_back(Part.size());
      }
    }
    llvm::sort(Suspects);
    Suspects.erase(llvm::unique(Suspects), Suspects.end());
  }
  return Class;
}

std::vector<TypeId> TypeAutomaton::minimise() {
  std::vector<TypeId> Merged = findClasses(*this);
  DenseMap<unsigned, TypeId> Numbers;
  std::vector<std::vector<Alternative>> Kept;
  for (auto [Class, Alternatives] : llvm::zip(Merged, Types)) {
    auto [Entry, IsNew] = Numbers.try_emplace(Class, Kept.size());
    if (IsNew)
      Kept.push_back(std::move(Alternatives));
    Class = Entry->second;
  }
  Types = std::move(Kept);
  for (std::vector<Alternative> &Alternatives : Types)
    for (Alternative &A : Alternatives)
      for (TypeId &Argument : A.Arguments)
        Argument = Merged[Argument];
  return Merged;
}

} // namespace fixopt::horn
