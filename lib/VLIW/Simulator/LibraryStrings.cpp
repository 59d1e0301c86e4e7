// The C library: bytes, strings and characters.
#include "Processor.h"

#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace fixopt::vliw {

/// The classes in the order of their bits in glibc's table, which its macros
/// index. Only the "C" locale exists.
static constexpr StringRef ClassNames[] = {
    "blank", "cntrl", "punct", "alnum", "",       "",      "",      "",
    "upper", "lower", "alpha", "digit", "xdigit", "space", "print", "graph"};

static uint16_t classesOf(int Code) {
  if (Code < 0 || Code > 127)
    return 0;
  char C = Code;
  return (C == ' ' || C == '\t') | !isPrint(C) << 1 | isPunct(C) << 2 |
         isAlnum(C) << 3 | isUpper(C) << 8 | isLower(C) << 9 |
         isAlpha(C) << 10 | isDigit(C) << 11 | isHexDigit(C) << 12 |
         isSpace(C) << 13 | isPrint(C) << 14 | (isPrint(C) && C != ' ') << 15;
}
/// As in glibc, a negative char other than EOF becomes its unsigned value.
static int asUnsigned(int Code) {
  return Code >= -128 && Code < -1 ? Code + 256 : Code;
}
static int lowered(int Code) {
  return Code >= 'A' && Code <= 'Z' ? Code + 32 : asUnsigned(Code);
}
static int raised(int Code) {
  return Code >= 'a' && Code <= 'z' ? Code - 32 : asUnsigned(Code);
}

/// The address of a pointer into the middle of a table for -128 to 255.
template <class Entry> static void giveTable(LibraryCall &C, Entry (*Of)(int)) {
  auto [Address, IsNew] = C.Guest.variable(C.Name, 8 + 384 * sizeof(Entry));
  uint64_t Middle = Address + 8 + 128 * sizeof(Entry);
  for (int Code = -128; IsNew && Code < 256; ++Code)
    C.Guest.store(Middle + Code * sizeof(Entry), Of(Code));
  C.Guest.store(Address, Middle);
  C.give(Address);
}

static void addCharacters(Library &L) {
  for (StringRef Class : ClassNames)
    if (!Class.empty())
      L.add(("is" + Class).str(), [](LibraryCall &C) {
        unsigned Bit = find(ClassNames, C.Name.drop_front(2)) - ClassNames;
        C.give(classesOf(C.word()) & 1 << Bit);
      });
  L.add("tolower", [](LibraryCall &C) { C.give(lowered(C.word())); });
  L.add("toupper", [](LibraryCall &C) { C.give(raised(C.word())); });
  L.add("__ctype_b_loc", [](LibraryCall &C) { giveTable(C, classesOf); });
  L.add("__ctype_tolower_loc", [](LibraryCall &C) { giveTable(C, lowered); });
  L.add("__ctype_toupper_loc", [](LibraryCall &C) { giveTable(C, raised); });
}

static int difference(StringRef A, StringRef B) {
  auto [X, Y] = std::mismatch(A.begin(), A.end(), B.begin(), B.end());
  return (X == A.end() ? 0 : uint8_t(*X)) - (Y == B.end() ? 0 : uint8_t(*Y));
}

static void giveMatch(LibraryCall &C, uint64_t Start, size_t Position) {
  C.give(Position == StringRef::npos ? 0 : Start + Position);
}

static void addBytes(Library &L) {
  L.add("memmove", [](LibraryCall &C) {
    uint64_t To = C.word(), From = C.word();
    C.Guest.write(To, C.Guest.read(From, C.word()));
    C.give(To);
  });
  L.alias("memcpy", "memmove");
  L.add("memset", [](LibraryCall &C) {
    uint64_t To = C.word();
    char Byte = C.word();
    fill(C.Guest.bytes(To, C.word()), Byte);
    C.give(To);
  });
  L.add("memcmp", [](LibraryCall &C) {
    uint64_t A = C.word(), B = C.word(), Size = C.word();
    C.give(difference(C.Guest.read(A, Size), C.Guest.read(B, Size)));
  });
  L.alias("bcmp", "memcmp");
  L.add("memchr", [](LibraryCall &C) {
    uint64_t Start = C.word();
    char Byte = C.word();
    // It may be told of more bytes than there are, if it finds one in time.
    uint64_t Size = C.word(), Room = C.Guest.Memory.end() - Start;
    size_t Found = C.Guest.read(Start, std::min(Size, Room)).find(Byte);
    if (Found == StringRef::npos)
      Found = C.Guest.read(Start, Size).find(Byte);
    giveMatch(C, Start, Found);
  });
}

static void addCopies(Library &L) {
  L.add("strcpy", [](LibraryCall &C) {
    uint64_t To = C.word();
    StringRef Text = C.string();
    C.Guest.writeString(To, Text);
    C.give(To + (C.Name == "stpcpy" ? Text.size() : 0));
  });
  L.alias("stpcpy", "strcpy");
  L.add("strncpy", [](LibraryCall &C) {
    uint64_t To = C.word(), From = C.word(), Size = C.word();
    StringRef Text = C.Guest.string(From, Size);
    C.Guest.write(To, Text);
    fill(C.Guest.bytes(To + Text.size(), Size - Text.size()), 0);
    C.give(To);
  });
  L.add("strcat", [](LibraryCall &C) {
    uint64_t To = C.word(), From = C.word();
    C.Guest.writeString(
        To + C.Guest.string(To).size(),
        C.Guest.string(From, C.Name == "strncat" ? C.word() : UINT64_MAX));
    C.give(To);
  });
  L.alias("strncat", "strcat");
  L.add("strdup", [](LibraryCall &C) {
    uint64_t From = C.word();
    StringRef Text =
        C.Guest.string(From, C.Name == "strndup" ? C.word() : UINT64_MAX);
    uint64_t To = C.Guest.allocate(Text.size() + 1);
    if (To)
      C.Guest.writeString(To, Text);
    C.give(To);
  });
  L.alias("strndup", "strdup");
  L.add("strerror", [](LibraryCall &C) {
    StringRef Text = std::strerror(C.word());
    uint64_t Address = C.Guest.variable(Text, Text.size() + 1).first;
    C.Guest.write(Address, Text);
    C.give(Address);
  });
}

static void addSearches(Library &L) {
  L.add("strlen", [](LibraryCall &C) { C.give(C.string().size()); });
  L.add("strnlen", [](LibraryCall &C) {
    uint64_t Start = C.word();
    C.give(C.Guest.string(Start, C.word()).size());
  });
  L.add("strcmp", [](LibraryCall &C) {
    uint64_t X = C.word(), Y = C.word();
    uint64_t Most = C.Name.starts_with("strn") ? C.word() : UINT64_MAX;
    StringRef A = C.Guest.string(X, Most), B = C.Guest.string(Y, Most);
    C.give(C.Name.contains("case") ? difference(A.lower(), B.lower())
                                   : difference(A, B));
  });
  for (StringRef Name : {"strncmp", "strcoll", "strcasecmp", "strncasecmp"})
    L.alias(Name, "strcmp");
  L.add("strchr", [](LibraryCall &C) {
    uint64_t Start = C.word();
    StringRef Text = C.Guest.string(Start);
    char Wanted = C.word();
    giveMatch(C, Start,
              !Wanted              ? Text.size()
              : C.Name == "strchr" ? Text.find(Wanted)
                                   : Text.rfind(Wanted));
  });
  L.alias("strrchr", "strchr");
  L.add("strstr", [](LibraryCall &C) {
    uint64_t Start = C.word();
    giveMatch(C, Start, C.Guest.string(Start).find(C.string()));
  });
  L.add("strpbrk", [](LibraryCall &C) {
    uint64_t Start = C.word();
    giveMatch(C, Start, C.Guest.string(Start).find_first_of(C.string()));
  });
  L.add("strspn", [](LibraryCall &C) {
    StringRef Text = C.string(), Set = C.string();
    C.give(std::min(Text.size(), C.Name == "strspn"
                                     ? Text.find_first_not_of(Set)
                                     : Text.find_first_of(Set)));
  });
  L.alias("strcspn", "strspn");
  L.add("strtok", [](LibraryCall &C) {
    uint64_t Start = C.word();
    StringRef Separators = C.string();
    uint64_t Saved =
        C.Name == "strtok" ? C.Guest.variable(C.Name, 8).first : C.word();
    Start = Start ? Start : C.Guest.load<uint64_t>(Saved);
    StringRef Text = C.Guest.string(Start), Rest = Text.ltrim(Separators);
    Start += Text.size() - Rest.size();
    size_t Length = std::min(Rest.size(), Rest.find_first_of(Separators));
    if (Length < Rest.size())
      C.Guest.store<char>(Start + Length, 0);
    C.Guest.store(Saved, Start + std::min(Length + 1, Rest.size()));
    C.give(Length ? Start : 0);
  });
  L.alias("strtok_r", "strtok");
}

void Library::addStrings() {
  addBytes(*this);
  addCopies(*this);
  addSearches(*this);
  addCharacters(*this);
}

} // namespace fixopt::vliw
