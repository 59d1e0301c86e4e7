// A hash table of numbers, for keys that their owner stores anyway. It takes
// eight bytes a slot, and grows without looking at a key.
#ifndef FIXOPT_HORN_HASHSLOTS_H
#define FIXOPT_HORN_HASHSLOTS_H

#include "fixopt/Support/LLVM.h"

#include <vector>

namespace fixopt::horn {

class HashSlots {
public:
  static constexpr unsigned Absent = ~0U;

  static unsigned hash(ArrayRef<unsigned> Words, uint64_t Seed = 0) {
    constexpr uint64_t Golden = 0x9E3779B97F4A7C15;
    uint64_t Mixed = Seed * Golden;
    for (unsigned Word : Words)
      Mixed = (Mixed + Word) * Golden;
    return Mixed >> 32;
  }

  /// The number that \p Matches, or Absent.
  template <class Predicate> unsigned find(unsigned Hash, Predicate Matches) {
    return slot(Hash, Matches).Number;
  }

  /// The same; where it is Absent, the caller must set it at once.
  template <class Predicate> unsigned &claim(unsigned Hash, Predicate Matches) {
    if (Used * 2 >= Slots.size())
      grow();
    Slot &Found = slot(Hash, Matches);
    Used += Found.Number == Absent;
    Found.Hash = Hash;
    return Found.Number;
  }

private:
  struct Slot {
    unsigned Hash = 0, Number = Absent;
  };

  template <class Predicate> Slot &slot(unsigned Hash, Predicate Matches) {
    for (size_t At = Hash;; ++At) {
      Slot &S = Slots[At & (Slots.size() - 1)];
      if (S.Number == Absent || (S.Hash == Hash && Matches(S.Number)))
        return S;
    }
  }

  void grow() {
    for (Slot S : std::exchange(Slots, std::vector<Slot>(Slots.size() * 2)))
      if (S.Number != Absent)
        slot(S.Hash, [](unsigned) { return false; }) = S;
  }

  std::vector<Slot> Slots = std::vector<Slot>(16);
  size_t Used = 0;
};

} // namespace fixopt::horn

#endif
