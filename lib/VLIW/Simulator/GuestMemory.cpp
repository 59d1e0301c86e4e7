#include "GuestMemory.h"

#include <sys/mman.h>

using namespace llvm;

namespace fixopt::vliw {

GuestMemory::GuestMemory() {
  void *Mapped = mmap(nullptr, Capacity, PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  Base = Mapped == MAP_FAILED ? nullptr : static_cast<char *>(Mapped);
}

GuestMemory::~GuestMemory() {
  if (Base)
    munmap(Base, Capacity);
}

uint64_t GuestMemory::extend(uint64_t Size, uint64_t Alignment) {
  if (Size > Capacity || Alignment > Capacity ||
      alignTo(End, Alignment) + Size > Capacity)
    return 0;
  uint64_t Address = alignTo(End, Alignment);
  End = Address + Size;
  return Address;
}

uint64_t GuestMemory::allocate(uint64_t Size, uint64_t Alignment) {
  if (Size > Capacity)
    return 0;
  // Eight sizes for each power of two, so that freed blocks fit again.
  Size = alignTo(std::max<uint64_t>(Size, 1),
                 std::max<uint64_t>(llvm::bit_floor(Size) / 8, 16));
  std::vector<uint64_t> &Free = FreeBySize[Size];
  uint64_t Address = 0;
  if (!Free.empty() && Free.back() % Alignment == 0) {
    Address = Free.back();
    Free.pop_back();
  } else {
    Address = extend(Size, std::max<uint64_t>(Alignment, 16));
  }
  if (Address)
    Sizes[Address] = Size;
  return Address;
}

std::optional<uint64_t> GuestMemory::sizeOf(uint64_t Address) const {
  uint64_t Size = Address < End ? Sizes.lookup(Address) : 0;
  return Size ? std::optional(Size) : std::nullopt;
}

void GuestMemory::release(uint64_t Address) {
  FreeBySize[Sizes.lookup(Address)].push_back(Address);
  Sizes.erase(Address);
}

} // namespace fixopt::vliw
