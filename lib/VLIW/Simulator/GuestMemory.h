// The guest's address space: nothing, then its stack, its data and its heap.
#ifndef FIXOPT_LIB_VLIW_SIMULATOR_GUESTMEMORY_H
#define FIXOPT_LIB_VLIW_SIMULATOR_GUESTMEMORY_H

#include "fixopt/Support/LLVM.h"

#include <optional>
#include <vector>

namespace fixopt::vliw {

class GuestMemory {
public:
  static constexpr uint64_t Start = 1 << 16, StackTop = Start + (64 << 20),
                            Capacity = uint64_t(4) << 30;

  GuestMemory();
  ~GuestMemory();
  GuestMemory(const GuestMemory &) = delete;
  GuestMemory &operator=(const GuestMemory &) = delete;

  /// Where the guest's address 0 would be; null if the host has refused.
  char *base() const { return Base; }
  uint64_t end() const { return End; }
  bool contains(uint64_t Address, uint64_t Size) const {
    return Address >= Start && Address <= End && Size <= End - Address;
  }

  /// Zeros that are never given back. These return 0 when memory is full.
  uint64_t extend(uint64_t Size, uint64_t Alignment = 16);
  uint64_t allocate(uint64_t Size, uint64_t Alignment = 16);
  /// At least what was asked for; none unless a live block starts here.
  std::optional<uint64_t> sizeOf(uint64_t Address) const;
  void release(uint64_t Address);

private:
  char *Base;
  uint64_t End = StackTop;
  DenseMap<uint64_t, uint64_t> Sizes;
  DenseMap<uint64_t, std::vector<uint64_t>> FreeBySize;
};

} // namespace fixopt::vliw

#endif
