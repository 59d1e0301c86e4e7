// The C library: the three standard streams, and formatted output.
#include "Processor.h"

#include "llvm/ADT/StringExtras.h"

#include <cstdio>

using namespace llvm;

namespace fixopt::vliw {
namespace {

/// The va_list of x86-64. Arguments come from the saved registers while those
/// last, and then one after the other from Overflow.
struct ArgumentList {
  static constexpr uint32_t IntegersEnd = 48, FloatsEnd = 176;
  uint32_t Integers = IntegersEnd, Floats = FloatsEnd;
  uint64_t Overflow = 0, Saved = 0;

  /// The address of the next argument.
  template <class T> uint64_t take() {
    if (Saved && std::is_integral_v<T> && Integers < IntegersEnd)
      return Saved + std::exchange(Integers, Integers + 8);
    if (Saved && std::is_same_v<T, double> && Floats < FloatsEnd)
      return Saved + std::exchange(Floats, Floats + 16);
    constexpr uint64_t Size = std::max<size_t>(sizeof(T), 8);
    Overflow = alignTo(Overflow, Size) + Size;
    return Overflow - Size;
  }
};

/// Takes a format apart, and hands the host one checked conversion at a time.
class Formatter {
public:
  Formatter(Processor &Guest, StringRef Format, ArgumentList Arguments)
      : Guest(Guest), Format(Format), Arguments(Arguments) {}

  std::string run() {
    while (!Format.empty() && !Guest.isLeaving()) {
      Text += take([](char C) { return C != '%'; });
      if (Format.consume_front("%"))
        convert();
    }
    return std::move(Text);
  }

private:
  static constexpr int MaxField = 1 << 24;

  StringRef take(function_ref<bool(char)> Belongs) {
    StringRef Taken = Format.take_while(Belongs);
    Format = Format.drop_front(Taken.size());
    return Taken;
  }

  template <class T> T argument() { return Guest.load<T>(Arguments.take<T>()); }

  int field() {
    int Value = 0;
    if (Format.consume_front("*"))
      Value = argument<int>();
    else if (StringRef Digits = take(isDigit);
             !Digits.empty() && Digits.getAsInteger(10, Value))
      Value = INT_MAX;
    if (Value > MaxField || Value < -MaxField)
      return Guest.fail("a printf field is wider than " + Twine(MaxField)), 0;
    return Value;
  }

  template <class T> void print(const Twine &Conversion, T Value) {
    std::string Spec = ("%" + Flags + "*.*" + Conversion).str();
    size_t Start = Text.size();
    int Length =
        std::snprintf(nullptr, 0, Spec.c_str(), Width, Precision, Value);
    Text.resize(Start + std::max(Length, 0));
    std::snprintf(&Text[Start], Text.size() - Start + 1, Spec.c_str(), Width,
                  Precision, Value);
  }

  void pad(StringRef Value) {
    size_t Padding =
        std::max<size_t>(std::abs(Width), Value.size()) - Value.size();
    bool IsLeft = Width < 0 || Flags.contains('-');
    Text.append(IsLeft ? 0 : Padding, ' ').append(Value);
    Text.append(IsLeft ? Padding : 0, ' ');
  }

  void convert() {
    StringRef Whole = Format;
    Flags = take([](char C) { return StringRef("-+ #0'").contains(C); });
    Width = field();
    Precision = Format.consume_front(".") ? field() : -1;
    StringRef Size =
        take([](char C) { return StringRef("hljztL").contains(C); });
    unsigned Bits = Size.empty()   ? 32
                    : Size == "h"  ? 16
                    : Size == "hh" ? 8
                                   : 64;
    char Kind = Format.empty() ? 0 : Format.front();
    Format = Format.substr(1);
    if (Kind == '%') {
      Text += '%';
    } else if (Kind == 'd' || Kind == 'i') {
      print("lld",
            static_cast<long long>(SignExtend64(argument<uint64_t>(), Bits)));
    } else if (StringRef("uoxXb").contains(Kind)) {
      print("ll" + Twine(Kind),
            argument<unsigned long long>() & maskTrailingOnes<uint64_t>(Bits));
    } else if (StringRef("fFeEgGaA").contains(Kind)) {
      Size == "L" ? print("L" + Twine(Kind), argument<long double>())
                  : print(Twine(Kind), argument<double>());
    } else if (Kind == 'c' && Size.empty()) {
      pad(std::string(1, argument<char>()));
    } else if (Kind == 's' && Size.empty()) {
      uint64_t Address = argument<uint64_t>();
      pad(Address
              ? Guest.string(Address, Precision < 0 ? UINT64_MAX : Precision)
              : "(null)");
    } else if (Kind == 'p') {
      uint64_t Address = argument<uint64_t>();
      pad(Address ? "0x" + utohexstr(Address, true) : "(nil)");
    } else if (Kind == 'n') {
      uint64_t Count = Text.size();
      Guest.write(argument<uint64_t>(),
                  {reinterpret_cast<const char *>(&Count), Bits / 8});
    } else {
      Guest.fail("printf has no conversion '%" +
                 Whole.drop_back(Format.size()) + "' here");
    }
  }

  Processor &Guest;
  StringRef Format, Flags;
  ArgumentList Arguments;
  int Width = 0, Precision = -1;
  std::string Text;
};

enum Stream { Input, Output, Errors };

} // namespace

static Stream streamAt(LibraryCall &C, uint64_t File) {
  uint64_t Offset = File - C.Guest.Streams;
  if (Offset % 8 == 0 && Offset / 8 <= Errors)
    return Stream(Offset / 8);
  C.Guest.fail(C.Name + " on something that is not a standard stream");
  return Input;
}

/// Gives \p Result, or EOF.
static void put(LibraryCall &C, Stream To, StringRef Text, int64_t Result) {
  if (To == Errors)
    C.Guest.Out.flush();
  if (To != Input && !C.Guest.isLeaving())
    (To == Output ? C.Guest.Out : C.Guest.Err) << Text;
  C.give(To == Input ? EOF : Result);
}

static int get(LibraryCall &C, Stream From) {
  C.Guest.Out.flush();
  return From == Input && !C.Guest.isLeaving() ? std::getchar() : EOF;
}

/// The rest of the arguments: a format, then "..." or a va_list.
static std::string formatted(LibraryCall &C) {
  StringRef Format = C.string();
  ArgumentList Arguments;
  if (C.Name.starts_with("v"))
    Arguments = C.Guest.load<ArgumentList>(C.word());
  else
    Arguments.Overflow = C.Stack;
  return Formatter(C.Guest, Format, Arguments).run();
}

static constexpr std::pair<StringRef, unsigned> VariadicFunctions[] = {
    {"printf", 1}, {"fprintf", 2}, {"sprintf", 2}, {"snprintf", 3}};

std::optional<unsigned> namedArgumentsInLibrary(StringRef Name) {
  for (auto [Known, Count] : VariadicFunctions)
    if (Name == Known)
      return Count;
  return std::nullopt;
}

static void addFormatted(Library &L) {
  L.add("printf", [](LibraryCall &C) {
    std::string Text = formatted(C);
    put(C, Output, Text, Text.size());
  });
  L.add("fprintf", [](LibraryCall &C) {
    Stream To = streamAt(C, C.word());
    std::string Text = formatted(C);
    put(C, To, Text, Text.size());
  });
  L.add("sprintf", [](LibraryCall &C) {
    uint64_t To = C.word();
    std::string Text = formatted(C);
    C.Guest.writeString(To, Text);
    C.give(Text.size());
  });
  L.add("snprintf", [](LibraryCall &C) {
    uint64_t To = C.word(), Room = C.word();
    std::string Text = formatted(C);
    if (Room)
      C.Guest.writeString(To, StringRef(Text).take_front(Room - 1));
    C.give(Text.size());
  });
  for (StringRef Name : make_first_range(VariadicFunctions))
    L.alias(("v" + Name).str(), Name);
}

static void addOutput(Library &L) {
  L.add("puts", [](LibraryCall &C) {
    std::string Line = C.string().str() + '\n';
    put(C, Output, Line, Line.size());
  });
  L.add("fputs", [](LibraryCall &C) {
    StringRef Text = C.string();
    put(C, streamAt(C, C.word()), Text, 1);
  });
  L.add("putchar", [](LibraryCall &C) {
    char Byte = C.word();
    put(C, C.Name == "putchar" ? Output : streamAt(C, C.word()), {&Byte, 1},
        uint8_t(Byte));
  });
  for (StringRef Name : {"putc", "fputc"})
    L.alias(Name, "putchar");
  L.add("fwrite", [](LibraryCall &C) {
    uint64_t From = C.word(), Size = C.word(), Count = C.word();
    put(C, streamAt(C, C.word()),
        C.Guest.read(From, SaturatingMultiply(Size, Count)), Size ? Count : 0);
  });
  L.add("perror", [](LibraryCall &C) {
    uint64_t Address = C.word();
    std::string Text = Address ? C.Guest.string(Address).str() : "";
    Text += Text.empty() ? "" : ": ";
    put(C, Errors,
        Text + std::strerror(C.Guest.load<int>(C.Guest.Errno)) + '\n', 0);
  });
  L.add("fflush", [](LibraryCall &C) {
    C.Guest.Out.flush();
    C.give(0);
  });
  for (StringRef Name : {"setvbuf", "setbuf", "ferror"})
    L.alias(Name, "fflush");
}

static void addInput(Library &L) {
  L.add("getchar", [](LibraryCall &C) {
    C.give(get(C, C.Name == "getchar" ? Input : streamAt(C, C.word())));
  });
  for (StringRef Name : {"getc", "fgetc"})
    L.alias(Name, "getchar");
  L.add("feof", [](LibraryCall &C) {
    C.give(streamAt(C, C.word()) == Input && std::feof(stdin));
  });
  L.add("fgets", [](LibraryCall &C) {
    uint64_t To = C.word();
    int Room = C.word(), Byte = 0;
    Stream From = streamAt(C, C.word());
    std::string Line;
    while (int(Line.size()) + 1 < Room && Byte != '\n' &&
           (Byte = get(C, From)) != EOF)
      Line += char(Byte);
    bool HasLine = !Line.empty() || Room == 1;
    if (HasLine)
      C.Guest.writeString(To, Line);
    C.give(HasLine ? To : 0);
  });
  L.add("fread", [](LibraryCall &C) {
    uint64_t To = C.word(), Size = C.word(), Count = C.word();
    auto Room = C.Guest.bytes(To, SaturatingMultiply(Size, Count));
    C.give(streamAt(C, C.word()) != Input || Room.empty()
               ? 0
               : std::fread(Room.data(), Size, Count, stdin));
  });
}

void Library::addStdio() {
  addFormatted(*this);
  addOutput(*this);
  addInput(*this);
}

} // namespace fixopt::vliw
