// The run time of fixopt-assert-points-to, for 64-bit Linux. Every byte of a
// known object has a shadow that names the object and the offset in it.
#include <malloc.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

typedef struct {
  uint32_t Object : 28;
  /// A bit for each analysis in which the object has escaped.
  uint32_t Escaped : 4;
  uint32_t Offset;
} Shadow;

typedef struct {
  int64_t Object, Offset, Span, Stride;
} Location;

enum { PageBits = 20, AddressBits = 47 };
static _Atomic(Shadow *) Pages[1L << (AddressBits - PageBits)];
static _Thread_local uintptr_t LowestStackObject = UINTPTR_MAX;

static Shadow *shadowOf(uintptr_t Address) {
  _Atomic(Shadow *) *Entry = &Pages[Address >> PageBits];
  if (!*Entry) {
    Shadow *Page =
               mmap(NULL, sizeof(Shadow) << PageBits, PROT_READ | PROT_WRITE,
                    MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0),
           *None = NULL;
    if (Page == MAP_FAILED)
      abort();
    atomic_compare_exchange_strong(Entry, &None, Page);
  }
  return *Entry + (Address & ((1 << PageBits) - 1));
}

static void paint(uintptr_t Start, uint64_t Size, uint64_t Object,
                  uint64_t Escaped) {
  for (uint64_t Offset = 0; Offset < Size; ++Offset)
    *shadowOf(Start + Offset) = (Shadow){Object, Escaped, Offset};
}

void fixoptCheckGlobal(void *Start, uint64_t Size, uint64_t Object,
                       uint64_t Escaped) {
  paint((uintptr_t)Start, Size, Object, Escaped);
}

void fixoptCheckStack(void *Start, uint64_t Size, uint64_t Object,
                      uint64_t Escaped) {
  if ((uintptr_t)Start < LowestStackObject)
    LowestStackObject = (uintptr_t)Start;
  paint((uintptr_t)Start, Size, Object, Escaped);
}

void fixoptCheckHeap(void *Start, uint64_t Size, uint64_t Object,
                     uint64_t Escaped) {
  (void)Size;
  paint((uintptr_t)Start, malloc_usable_size(Start), Object, Escaped);
}

void fixoptCheckFree(void *Start) {
  paint((uintptr_t)Start, malloc_usable_size(Start), 0, 0);
}

/// The stack below \p Limit is gone.
void fixoptCheckLeave(void *Limit) {
  if (LowestStackObject >= (uintptr_t)Limit)
    return;
  paint(LowestStackObject, (uintptr_t)Limit - LowestStackObject, 0, 0);
  LowestStackObject = (uintptr_t)Limit;
}

bool fixoptCheckTarget(void *Pointer, const int64_t *Set, uint64_t Analysis) {
  const Shadow Seen = *shadowOf((uintptr_t)Pointer);
  const Location *Claimed = (const Location *)(Set + 1);
  // Constants, thread-locals and byval copies have no shadow.
  if (!Seen.Object || (Claimed->Object == 0 && Seen.Escaped >> Analysis & 1))
    return true;
  for (int64_t Count = *Set; Count--; ++Claimed) {
    if (Claimed->Object != Seen.Object)
      continue;
    int64_t Distance = Seen.Offset - Claimed->Offset;
    if (Claimed->Stride)
      Distance =
          (Distance % Claimed->Stride + Claimed->Stride) % Claimed->Stride;
    if (0 <= Distance && Distance <= Claimed->Span)
      return true;
  }
  return false;
}
