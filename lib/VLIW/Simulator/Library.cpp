// The C library: the heap, control, time and conversions.
#include "Processor.h"

#include "llvm/ADT/StringExtras.h"

#include <cerrno>
#include <cstdlib>

using namespace llvm;

namespace fixopt::vliw {

static uint64_t blockSize(LibraryCall &C, uint64_t Address) {
  std::optional<uint64_t> Size = C.Guest.Memory.sizeOf(Address);
  if (Address && !Size)
    C.Guest.fail(C.Name + " of 0x" + utohexstr(Address, true) +
                 ", which is not an allocated block");
  return Size.value_or(0);
}

static void addHeap(Library &L) {
  L.add("malloc", [](LibraryCall &C) { C.give(C.Guest.allocate(C.word())); });
  L.add("calloc", [](LibraryCall &C) {
    uint64_t Count = C.word(), Size = SaturatingMultiply(Count, C.word());
    uint64_t Untouched = C.Guest.Memory.end(), Address = C.Guest.allocate(Size);
    if (Address && Address < Untouched)
      fill(C.Guest.bytes(Address, Size), 0);
    C.give(Address);
  });
  L.add("aligned_alloc", [](LibraryCall &C) {
    uint64_t Alignment = C.word();
    C.give(C.Guest.allocate(C.word(), Alignment));
  });
  L.alias("memalign", "aligned_alloc");
  L.add("posix_memalign", [](LibraryCall &C) {
    uint64_t Result = C.word(), Alignment = C.word();
    uint64_t Address = C.Guest.allocate(C.word(), Alignment);
    if (Address)
      C.Guest.store(Result, Address);
    C.give(Address ? 0 : isPowerOf2_64(Alignment) ? ENOMEM : EINVAL);
  });
  L.add("free", [](LibraryCall &C) {
    if (uint64_t Address = C.word(); blockSize(C, Address))
      C.Guest.Memory.release(Address);
  });
  L.add("realloc", [](LibraryCall &C) {
    uint64_t Old = C.word(), Size = C.word(), Had = blockSize(C, Old);
    if (Size <= Had && Size > Had / 2)
      return C.give(Old);
    uint64_t New = Size || !Old ? C.Guest.allocate(Size) : 0;
    if (New)
      C.Guest.write(New, C.Guest.read(Old, std::min(Had, Size)));
    if (Had && (New || !Size))
      C.Guest.Memory.release(Old);
    C.give(New);
  });
}

/// Stable, and with the comparisons that glibc's makes.
static void mergeSort(Processor &Guest, uint64_t First, uint64_t Count,
                      uint64_t Size, uint64_t Compare) {
  if (Count < 2 || Guest.isLeaving())
    return;
  uint64_t Middle = First + Count / 2 * Size, End = First + Count * Size;
  mergeSort(Guest, First, Count / 2, Size, Compare);
  mergeSort(Guest, Middle, Count - Count / 2, Size, Compare);
  std::string Merged;
  uint64_t Left = First, Right = Middle;
  while (Left < Middle && Right < End && !Guest.isLeaving()) {
    uint64_t &Next =
        int(Guest.callGuest(Compare, {Left, Right})) <= 0 ? Left : Right;
    Merged += Guest.read(std::exchange(Next, Next + Size), Size);
  }
  Merged += Guest.read(Left, Middle - Left);
  Guest.write(First, Merged);
}

static void addCallbacks(Library &L) {
  L.add("qsort", [](LibraryCall &C) {
    uint64_t First = C.word(), Count = C.word(), Size = C.word();
    if (!C.Guest.bytes(First, SaturatingMultiply(Count, Size)).empty())
      mergeSort(C.Guest, First, Count, Size, C.word());
  });
  L.add("bsearch", [](LibraryCall &C) {
    uint64_t Key = C.word(), First = C.word(), High = C.word();
    uint64_t Size = C.word(), Compare = C.word();
    for (uint64_t Low = 0; Low < High;) {
      uint64_t Middle = Low + (High - Low) / 2, Item = First + Middle * Size;
      int Order = C.Guest.callGuest(Compare, {Key, Item});
      if (!Order)
        return C.give(Item);
      Order < 0 ? High = Middle : Low = Middle + 1;
    }
    C.give(0);
  });
}

static void addControl(Library &L) {
  L.add("exit", [](LibraryCall &C) { C.Guest.exit(C.word(), true); });
  L.add("_Exit", [](LibraryCall &C) { C.Guest.exit(C.word(), false); });
  L.alias("_exit", "_Exit");
  L.add("atexit", [](LibraryCall &C) {
    C.Guest.AtExit.push_back(C.word());
    C.give(0);
  });
  // The status that a shell reports for SIGABRT.
  L.add("abort", [](LibraryCall &C) { C.Guest.exit(134, false); });
  L.add("__assert_fail", [](LibraryCall &C) {
    StringRef Claim = C.string(), File = C.string();
    unsigned Line = C.word();
    C.Guest.Out.flush();
    C.Guest.Err << File << ':' << Line << ": " << C.string() << ": Assertion `"
                << Claim << "' failed.\n";
    C.Guest.exit(134, false);
  });
  L.add("setjmp", [](LibraryCall &C) {
    C.Guest.setJump(C.word());
    C.give(0);
  });
  L.add("longjmp", [](LibraryCall &C) {
    uint64_t Buffer = C.word();
    int Value = C.word();
    C.give(Value ? Value : 1);
    C.Guest.longJump(Buffer);
  });
  for (StringRef Name : {"_setjmp", "sigsetjmp", "__sigsetjmp"})
    L.alias(Name, "setjmp");
  for (StringRef Name : {"_longjmp", "siglongjmp"})
    L.alias(Name, "longjmp");
  L.add("__errno_location", [](LibraryCall &C) { C.give(C.Guest.Errno); });
  L.add("getenv", [](LibraryCall &C) { C.give(0); });
}

/// The machine starts in 1970 and runs at 1 GHz, so that runs repeat.
static void addTime(Library &L) {
  constexpr uint64_t Second = 1'000'000'000;
  L.add("clock", [](LibraryCall &C) { C.give(C.Guest.now() / 1000); });
  L.add("time", [](LibraryCall &C) {
    if (uint64_t Result = C.word())
      C.Guest.store(Result, C.Guest.now() / Second);
    C.give(C.Guest.now() / Second);
  });
  L.add("gettimeofday", [](LibraryCall &C) {
    uint64_t Now = C.Guest.now();
    C.Guest.store(C.word(), std::array{Now / Second, Now % Second / 1000});
    C.give(0);
  });
  L.add("clock_gettime", [](LibraryCall &C) {
    uint64_t Now = C.Guest.now();
    C.word();
    C.Guest.store(C.word(), std::array{Now / Second, Now % Second});
    C.give(0);
  });
  L.add("difftime", [](LibraryCall &C) {
    double Later = int64_t(C.word());
    C.give(Later - int64_t(C.word()));
  });
}

/// The additive generator that gives glibc's sequence.
struct RandomState {
  std::array<uint32_t, 31> Words;
  unsigned Rear = 0;

  RandomState() = default;
  explicit RandomState(uint32_t Seed) {
    Words[0] = Seed ? Seed : 1;
    for (unsigned At = 1; At < Words.size(); ++At)
      Words[At] = mod(int64_t(int32_t(Words[At - 1])) * 16807, INT32_MAX);
    for (unsigned Discarded = 0; Discarded < 310; ++Discarded)
      next();
  }
  int next() {
    unsigned At = Rear % Words.size();
    Rear = At + 1;
    return (Words[(At + 3) % Words.size()] += Words[At]) >> 1;
  }
};

template <class Number, class... Radix>
static void convert(LibraryCall &C,
                    Number (*Host)(const char *, char **, Radix...)) {
  uint64_t Address = C.word(), Rest = C.word();
  const char *Text = C.Guest.string(Address).data();
  char *End = const_cast<char *>(Text);
  errno = 0;
  Number Value = Host(Text, &End, C.next<Radix>()...);
  if (errno)
    C.Guest.store<int>(C.Guest.Errno, errno);
  if (Rest)
    C.Guest.store(Rest, Address + (End - Text));
  C.give(Value);
}

static void addNumbers(Library &L) {
  L.add("strtol", [](LibraryCall &C) { convert(C, std::strtoll); });
  L.add("strtoul", [](LibraryCall &C) { convert(C, std::strtoull); });
  L.add("strtof", [](LibraryCall &C) { convert(C, std::strtof); });
  L.add("strtod", [](LibraryCall &C) { convert(C, std::strtod); });
  L.add("strtold", [](LibraryCall &C) { convert(C, std::strtold); });
  for (StringRef Name :
       {"strtoll", "strtoimax", "__isoc23_strtol", "__isoc23_strtoll"})
    L.alias(Name, "strtol");
  for (StringRef Name :
       {"strtoull", "strtoumax", "__isoc23_strtoul", "__isoc23_strtoull"})
    L.alias(Name, "strtoul");
  L.add("atol", [](LibraryCall &C) {
    C.give(std::strtoll(C.string().str().c_str(), nullptr, 10));
  });
  L.alias("atoll", "atol");
  L.add("atoi", [](LibraryCall &C) {
    C.give(int(std::strtoll(C.string().str().c_str(), nullptr, 10)));
  });
  L.add("atof", [](LibraryCall &C) {
    C.give(std::strtod(C.string().str().c_str(), nullptr));
  });
  L.add("labs",
        [](LibraryCall &C) { C.give(AbsoluteValue(C.next<int64_t>())); });
  for (StringRef Name : {"abs", "llabs", "imaxabs"})
    L.alias(Name, "labs");
  L.add("ldiv", [](LibraryCall &C) {
    int64_t X = C.word(), Y = C.word();
    if (!Y || (Y == -1 && X == INT64_MIN))
      return C.Guest.fail("division by zero, or overflow, in " + C.Name);
    if (C.Name == "div")
      return C.give(Make_64(X % Y, X / Y));
    C.give(X / Y);
    C.give(X % Y, 1);
  });
  for (StringRef Name : {"div", "lldiv"})
    L.alias(Name, "ldiv");
  L.add("srand", [](LibraryCall &C) {
    C.Guest.store(C.Guest.variable("rand", sizeof(RandomState)).first,
                  RandomState(C.word()));
  });
  L.add("rand", [](LibraryCall &C) {
    auto [Address, IsNew] = C.Guest.variable("rand", sizeof(RandomState));
    RandomState State =
        IsNew ? RandomState(1) : C.Guest.load<RandomState>(Address);
    C.give(State.next());
    C.Guest.store(Address, State);
  });
  L.alias("random", "rand");
  L.alias("srandom", "srand");
}

void Library::addGeneral() {
  addHeap(*this);
  addCallbacks(*this);
  addControl(*this);
  addTime(*this);
  addNumbers(*this);
}

const Library &Library::standard() {
  static const Library All = [] {
    Library L;
    L.addGeneral();
    L.addStrings();
    L.addStdio();
    L.addMath();
    return L;
  }();
  return All;
}

bool libraryDefines(StringRef Name) {
  return Library::standard().Functions.contains(Name);
}

} // namespace fixopt::vliw
