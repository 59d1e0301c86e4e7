#include "fixopt/VLIW/Machine.h"

#include "fixopt/Support/TextFile.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/JSON.h"

using namespace llvm;

namespace fixopt::vliw {

static constexpr StringRef DelayNames[] = {
    "integer", "multiply", "divide", "memory", "float", "float_divide"};
static constexpr StringRef ClassNames[] = {"integer", "float"};
static constexpr StringRef BuiltInNames = "textbook, scalar, quad and tiny";

std::optional<Machine> Machine::builtIn(StringRef Name) {
  Machine M;
  M.Name = Name;
  M.Width = 4;
  M.Units = {4, 2, 2, 2, 1};
  M.Latencies = {1, 2, 8, 2, 3, 8};
  M.Registers = {32, 32};
  M.Arguments = {6, 6};
  M.CalleeSaved = {12, 8};
  if (Name == "scalar") {
    M.Width = 1;
    M.Units.fill(1);
  } else if (Name == "tiny") {
    M.Registers = {8, 8};
    M.Arguments = {4, 4};
    M.CalleeSaved = {3, 2};
    M.HasSwap = M.HasPostIncrement = true;
  } else if (Name == "textbook") {
    M.Width = 2;
    M.Units = {2, 2, 1, 2, 1};
    M.Latencies = {1, 1, 1, 2, 3, 3};
    M.Registers = {16, 16};
    M.Arguments = {4, 4};
    M.CalleeSaved = {4, 4};
    M.HasSwap = true;
  } else if (Name != "quad") {
    return std::nullopt;
  }
  return M;
}

RegisterSet Machine::allRegisters() const {
  RegisterSet All;
  for (unsigned Register = 0; Register < StackPointer; ++Register)
    All[Register] = has(Register);
  return All;
}

RegisterSet Machine::callerSaved() const {
  RegisterSet Lost;
  for (unsigned Register = 0; Register < StackPointer; ++Register)
    Lost[Register] = !survivesCalls(Register);
  return Lost;
}

namespace {

/// Reads fields by their dotted paths, and keeps the first complaint.
class DescriptionReader {
public:
  explicit DescriptionReader(const json::Object &Root) : Root(Root) {}

  std::string Complaint;

  Machine read() {
    unsigned Version = 0;
    number("version", Version, 1, UINT16_MAX);
    if (Version != Machine::FormatVersion)
      complain("version", "is " + Twine(Version) + ", but only version " +
                              Twine(Machine::FormatVersion) + " is known");
    Machine M;
    if (std::optional<StringRef> Base = text("base")) {
      std::optional<Machine> Known = Machine::builtIn(*Base);
      if (!Known)
        complain("base", "must be one of " + BuiltInNames);
      M = Known.value_or(M);
      HasDefaults = true;
    }
    M.Name = text("name").value_or("custom");
    number("width", M.Width, 1, Machine::MaxWidth);
    group("units", UnitNames, M.Units, 1, Machine::MaxWidth);
    group("latencies", DelayNames, M.Latencies, 1, Machine::MaxLatency);
    number("registers.integer", M.Registers[Integer], 4, MaxRegisters);
    number("registers.float", M.Registers[Float], 2, MaxRegisters);
    for (RegisterClass Class : BothClasses)
      readConvention(M, Class);
    flag("swap", M.HasSwap);
    flag("post_increment", M.HasPostIncrement);
    refuseUnknown(Root, "");
    return M;
  }

private:
  void readConvention(Machine &M, RegisterClass Class) {
    if (!Complaint.empty())
      return;
    // An indirect call needs one more integer register, for its target.
    unsigned Target = Class == Integer, All = M.Registers[Class];
    number(("convention.arguments." + ClassNames[Class]).str(),
           M.Arguments[Class], 0, All - Target, " with this many registers");
    unsigned Lost =
        std::max(M.Arguments[Class] + Target, Machine::ResultRegisters);
    number(("convention.callee_saved." + ClassNames[Class]).str(),
           M.CalleeSaved[Class], 0, All - std::min(All, Lost),
           ", as arguments, results and call targets need the other registers");
  }

  void complain(StringRef Path, const Twine &Problem) {
    if (Complaint.empty())
      Complaint = ("field '" + Path + "' " + Problem).str();
  }

  const json::Value *find(StringRef Path) {
    const json::Object *Parent = &Root;
    for (StringRef Rest = Path;;) {
      auto [Key, Inner] = Rest.split('.');
      StringRef SoFar = Path.take_front(Key.end() - Path.begin());
      Asked.insert(SoFar);
      const json::Value *Field = Parent->get(Key);
      if (!Field || Inner.empty())
        return Field;
      if (!(Parent = Field->getAsObject()))
        return complain(SoFar, "must be an object"), nullptr;
      Rest = Inner;
    }
  }

  void number(StringRef Path, unsigned &Out, unsigned Least, unsigned Most,
              StringRef Why = "") {
    const json::Value *Field = find(Path);
    if (!Field && !HasDefaults)
      return complain(Path, "is missing");
    std::optional<int64_t> Given = Field ? Field->getAsInteger() : Out;
    if (!Given || *Given < Least || *Given > Most)
      return complain(Path, "must be a whole number from " + Twine(Least) +
                                " to " + Twine(Most) + Why);
    Out = *Given;
  }

  void group(StringRef Path, ArrayRef<StringRef> Keys,
             MutableArrayRef<unsigned> Out, unsigned Least, unsigned Most) {
    for (auto [Key, Value] : zip(Keys, Out))
      number((Path + "." + Key).str(), Value, Least, Most);
  }

  std::optional<StringRef> text(StringRef Path) {
    const json::Value *Field = find(Path);
    if (Field && !Field->getAsString())
      complain(Path, "must be a string");
    return Field ? Field->getAsString() : std::nullopt;
  }

  void flag(StringRef Path, bool &Out) {
    const json::Value *Field = find(Path);
    if (Field && !Field->getAsBoolean())
      complain(Path, "must be true or false");
    else if (Field)
      Out = *Field->getAsBoolean();
  }

  void refuseUnknown(const json::Object &Parent, const std::string &Prefix) {
    for (const json::Object::value_type *Field : json::sortedElements(Parent)) {
      std::string Path = Prefix + Field->first.str();
      if (!Asked.contains(Path) || StringRef(Field->first).contains('.'))
        complain(Path, "is unknown");
      else if (const json::Object *Inner = Field->second.getAsObject())
        refuseUnknown(*Inner, Path + ".");
    }
  }

  const json::Object &Root;
  StringSet<> Asked;
  bool HasDefaults = false;
};

} // namespace

Expected<Machine> Machine::parse(const TextFile &File) {
  auto Refuse = [&](const Twine &Why) {
    return createStringError(File.name() + ": error: " + Why);
  };
  // The JSON parser recurses, and a description has six objects.
  if (File.text().count('{') + File.text().count('[') > 256)
    return Refuse("too many brackets for a machine description");
  std::string Text = File.text().str();
  Expected<json::Value> Root =
      json::parse(json::isUTF8(Text) ? Text : json::fixUTF8(Text));
  if (!Root)
    return Refuse("not JSON: " + toString(Root.takeError()));
  if (!Root->getAsObject())
    return Refuse("a machine description is a JSON object");
  DescriptionReader Reader(*Root->getAsObject());
  Machine M = Reader.read();
  if (!Reader.Complaint.empty())
    return Refuse(Reader.Complaint);
  return M;
}

Expected<Machine> Machine::find(StringRef NameOrPath) {
  if (std::optional<Machine> Known = builtIn(NameOrPath))
    return *Known;
  if (!sys::fs::exists(NameOrPath))
    return createStringError("error: the machine '" + NameOrPath +
                             "' is neither a file nor one of " + BuiltInNames);
  Expected<TextFile> File = TextFile::read(NameOrPath);
  if (!File)
    return File.takeError();
  return parse(*File);
}

void Machine::print(raw_ostream &OS) const {
  json::OStream Out(OS, 2);
  auto Group = [&](StringRef Key, ArrayRef<StringRef> Keys,
                   ArrayRef<unsigned> Values) {
    Out.attributeObject(Key, [&] {
      for (auto [Inner, Value] : zip(Keys, Values))
        Out.attribute(Inner, Value);
    });
  };
  Out.object([&] {
    Out.attribute("version", FormatVersion);
    Out.attribute("name", Name);
    Out.attribute("width", Width);
    Group("units", UnitNames, Units);
    Group("latencies", DelayNames, Latencies);
    Group("registers", ClassNames, Registers);
    Out.attributeObject("convention", [&] {
      Group("arguments", ClassNames, Arguments);
      Group("callee_saved", ClassNames, CalleeSaved);
    });
    Out.attribute("swap", HasSwap);
    Out.attribute("post_increment", HasPostIncrement);
  });
  OS << '\n';
}

} // namespace fixopt::vliw
