#include "fixopt/Solver/SharedSets.h"

using namespace llvm;

namespace fixopt {

SetId SharedSets::intern(ArrayRef<unsigned> Sorted) {
  Work += Sorted.size();
  if (auto It = Ids.find(Sorted); It != Ids.end())
    return It->second;
  Sets.push_back(Sorted.copy(Storage));
  return Ids[Sets.back()] = Sets.size() - 1;
}

SetId SharedSets::of(SmallVectorImpl<unsigned> &Elements) {
  sort(Elements);
  Elements.erase(unique(Elements), Elements.end());
  return intern(Elements);
}

SetId SharedSets::unite(SetId A, SetId B) {
  if (A > B)
    std::swap(A, B);
  if (A == B || A == EmptySet)
    return B;
  auto [It, IsNew] = Unions.try_emplace({A, B});
  if (IsNew) {
    Scratch.clear();
    std::set_union(Sets[A].begin(), Sets[A].end(), Sets[B].begin(),
                   Sets[B].end(), std::back_inserter(Scratch));
    It->second = intern(Scratch);
  }
  return It->second;
}

SetId SharedSets::subtract(SetId A, SetId B) {
  if (A == B || B == EmptySet)
    return A == B ? EmptySet : A;
  auto [It, IsNew] = Differences.try_emplace({A, B});
  if (IsNew) {
    Scratch.clear();
    Work += Sets[A].size();
    std::set_difference(Sets[A].begin(), Sets[A].end(), Sets[B].begin(),
                        Sets[B].end(), std::back_inserter(Scratch));
    It->second = intern(Scratch);
  }
  return It->second;
}

} // namespace fixopt
