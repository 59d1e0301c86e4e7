#include "fixopt/Analysis/Pointer/Library.h"

#include "Allocators.h"
#include "Formats.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/IR/Module.h"

using namespace llvm;

namespace fixopt {

using L = LibraryFunction;
static constexpr bool Streams = true;

namespace {
struct Entry {
  /// The result's type, a colon, and the parameters' types: void, pointer, int,
  /// long or long long, size_t (z), float and double. A dot ends varargs.
  StringRef Prototype;
  LibraryFunction Model;
};
} // namespace

static constexpr Entry Table[] = {
    // Allocation. In C++ names, size_t is m or j.
    {"p:z", {"malloc", "n", L::Fresh}},
    {"p:zz", {"calloc", "nn", L::Zeroed}},
    {"p:zz", {"aligned_alloc", "an", L::Fresh}},
    {"p:zz", {"memalign", "an", L::Fresh}},
    {"p:pz", {"realloc", "zn", L::Fresh}},
    {"p:pzz", {"reallocarray", "znn", L::Fresh}},
    {"p:p", {"strdup", "r", L::Fresh}},
    {"p:pz", {"strndup", "r-", L::Fresh}},
    {"v:p", {"free", "f"}},
    {"p:z", {"_Znwm", "n", L::Fresh}},
    {"p:z", {"_Znam", "n", L::Fresh}},
    {"p:z", {"_Znwj", "n", L::Fresh}},
    {"p:z", {"_Znaj", "n", L::Fresh}},
    {"p:zp", {"_ZnwmRKSt9nothrow_t", "n-", L::Fresh}},
    {"p:zp", {"_ZnamRKSt9nothrow_t", "n-", L::Fresh}},
    {"p:zz", {"_ZnwmSt11align_val_t", "na", L::Fresh}},
    {"p:zz", {"_ZnamSt11align_val_t", "na", L::Fresh}},
    {"v:p", {"_ZdlPv", "f"}},
    {"v:p", {"_ZdaPv", "f"}},
    {"v:pz", {"_ZdlPvm", "f-"}},
    {"v:pz", {"_ZdaPvm", "f-"}},
    {"v:pz", {"_ZdlPvj", "f-"}},
    {"v:pz", {"_ZdaPvj", "f-"}},
    {"v:pp", {"_ZdlPvRKSt9nothrow_t", "f-"}},
    {"v:pp", {"_ZdaPvRKSt9nothrow_t", "f-"}},
    {"v:pz", {"_ZdlPvSt11align_val_t", "f-"}},
    {"v:pz", {"_ZdaPvSt11align_val_t", "f-"}},
    {"v:pzz", {"_ZdlPvmSt11align_val_t", "f--"}},
    {"v:pzz", {"_ZdaPvmSt11align_val_t", "f--"}},
    // Memory and strings.
    {"p:ppz", {"memcpy", "dsn", L::FirstArgument}},
    {"p:ppz", {"memmove", "dsn", L::FirstArgument}},
    {"p:ppz", {"mempcpy", "dsn", L::IntoFirstArgument}},
    {"p:piz", {"memset", "t-n", L::FirstArgument}},
    {"i:ppz", {"memcmp", "rr-"}},
    {"i:ppz", {"bcmp", "rr-"}},
    {"p:piz", {"memchr", "r--", L::IntoFirstArgument}},
    {"z:p", {"strlen", "r"}},
    {"z:pz", {"strnlen", "r-"}},
    {"i:pp", {"strcmp", "rr"}},
    {"i:ppz", {"strncmp", "rr-"}},
    {"i:pp", {"strcasecmp", "rr"}},
    {"i:ppz", {"strncasecmp", "rr-"}},
    {"z:pp", {"strspn", "rr"}},
    {"z:pp", {"strcspn", "rr"}},
    {"p:pp", {"strcpy", "tr", L::FirstArgument}},
    {"p:ppz", {"strncpy", "tr-", L::FirstArgument}},
    {"p:pp", {"stpcpy", "tr", L::IntoFirstArgument}},
    {"p:pp", {"strcat", "ur", L::FirstArgument}},
    {"p:ppz", {"strncat", "ur-", L::FirstArgument}},
    {"p:pi", {"strchr", "r-", L::IntoFirstArgument}},
    {"p:pi", {"strrchr", "r-", L::IntoFirstArgument}},
    {"p:pp", {"strstr", "rr", L::IntoFirstArgument}},
    {"p:pp", {"strpbrk", "rr", L::IntoFirstArgument}},
    // Numbers.
    {"i:p", {"atoi", "r"}},
    {"l:p", {"atol", "r"}},
    {"l:p", {"atoll", "r"}},
    {"d:p", {"atof", "r"}},
    {"d:pp", {"strtod", "rp"}},
    {"f:pp", {"strtof", "rp"}},
    {"l:ppi", {"strtol", "rp-"}},
    {"l:ppi", {"strtoll", "rp-"}},
    {"l:ppi", {"strtoul", "rp-"}},
    {"l:ppi", {"strtoull", "rp-"}},
    {"i:pp.", {"sprintf", "t%"}},
    {"i:pzp.", {"snprintf", "t-%"}},
    {"d:dp", {"frexp", "-t"}},
    {"d:dp", {"modf", "-t"}},
    {"d:d", {"sqrt", "-"}},
    {"f:f", {"sqrtf", "-"}},
    {"d:d", {"exp", "-"}},
    {"f:f", {"expf", "-"}},
    {"d:d", {"log", "-"}},
    {"f:f", {"logf", "-"}},
    {"d:d", {"sin", "-"}},
    {"f:f", {"sinf", "-"}},
    {"d:d", {"cos", "-"}},
    {"f:f", {"cosf", "-"}},
    {"d:dd", {"pow", "--"}},
    {"f:ff", {"powf", "--"}},
    {"d:dd", {"fmod", "--"}},
    // Streams.
    {"i:p.", {"printf", "%", L::Unknown, Streams}},
    {"i:pp.", {"fprintf", "e%", L::Unknown, Streams}},
    {"i:p", {"puts", "r", L::Unknown, Streams}},
    {"i:pp", {"fputs", "re", L::Unknown, Streams}},
    {"i:i", {"putchar", "-", L::Unknown, Streams}},
    {"v:p", {"perror", "r", L::Unknown, Streams}},
    {"p:pp", {"fopen", "rr", L::Unknown, Streams}},
    {"p:pip", {"fgets", "i-e", L::FirstArgument, Streams}},
    {"z:pzzp", {"fread", "i--e", L::Unknown, Streams}},
    {"z:pzzp", {"fwrite", "o--e", L::Unknown, Streams}},
    // Ends, at which handlers may still run.
    {"v:", {"abort", "", L::Unknown, Streams}},
    {"v:i", {"exit", "-", L::Unknown, Streams}},
    {"v:ppip", {"__assert_fail", "rr-r", L::Unknown, Streams}}};

static constexpr LibraryFunction CopyIntrinsic{"llvm.memcpy", "dsn-"},
    FillIntrinsic{"llvm.memset", "t-n-"};

Role LibraryFunction::roleOf(const CallBase &Call, unsigned Argument) const {
  if (Argument < Roles.size())
    return Role(Roles[Argument]);
  size_t Format = Roles.find(char(Role::Format));
  return Format != StringRef::npos && onlyPrintsStrings(Call, Format)
             ? Role::Reads
             : Role::Escapes;
}

Value *LibraryFunction::argument(const CallBase &Call, Role Wanted) const {
  size_t Position = Roles.find(char(Wanted));
  return Position == StringRef::npos ? nullptr : Call.getArgOperand(Position);
}

std::optional<uint64_t>
LibraryFunction::constantSize(const CallBase &Call) const {
  std::optional<uint64_t> Size;
  for (auto [Position, Letter] : enumerate(Roles)) {
    if (Role(Letter) != Role::Size)
      continue;
    auto *Factor = dyn_cast<ConstantInt>(Call.getArgOperand(Position));
    if (!Factor || !Factor->getValue().isIntN(31))
      return std::nullopt;
    Size = Size.value_or(1) * Factor->getZExtValue();
  }
  return Size;
}

Allocator allocatorOf(const LibraryFunction &Model) {
  if (!Model.allocates() && !Model.Roles.contains(char(Role::Frees)))
    return Allocator::None;
  if (!Model.Name.starts_with("_Z"))
    return Allocator::Malloc;
  // The mangled operators are nw and dl, and na and da for arrays.
  return Model.Name[3] == 'a' ? Allocator::ArrayNew : Allocator::New;
}

static bool fitsType(char Letter, const Type *Given, const DataLayout &Layout) {
  switch (Letter) {
  case 'v':
    return Given->isVoidTy();
  case 'p':
    return Given->isPointerTy() && Given->getPointerAddressSpace() == 0;
  case 'i':
    return Given->isIntegerTy(32) || Given->isIntegerTy(16);
  case 'l':
    return Given->isIntegerTy(32) || Given->isIntegerTy(64);
  case 'z':
    return Given->isIntegerTy(Layout.getIndexSizeInBits(0));
  case 'f':
    return Given->isFloatTy();
  case 'd':
    return Given->isDoubleTy();
  default:
    llvm_unreachable("a prototype in the table has an unknown letter");
  }
}

/// A function of the same name but another type is the program's own.
static bool fitsPrototype(StringRef Prototype, const Function &F) {
  StringRef Parameters = Prototype.drop_front(2);
  const DataLayout &Layout = F.getDataLayout();
  return Parameters.consume_back(".") == F.isVarArg() &&
         Parameters.size() == F.arg_size() &&
         fitsType(Prototype.front(), F.getReturnType(), Layout) &&
         all_of(enumerate(F.getFunctionType()->params()), [&](auto Parameter) {
           return fitsType(Parameters[Parameter.index()], Parameter.value(),
                           Layout);
         });
}

/// The library's allocators are built on each other: its sized delete calls the
/// plain one, and that calls free. So a program that defines one of them has
/// changed them all.
static bool definesAllocator(const Module &M) {
  return any_of(Table, [&](const Entry &Known) {
    const GlobalValue *Own = allocatorOf(Known.Model) == Allocator::None
                                 ? nullptr
                                 : M.getNamedValue(Known.Model.Name);
    // Many programs bring a strdup, which nothing else is built on.
    return Own && !Own->isDeclaration() &&
           !Known.Model.Roles.contains(char(Role::Reads));
  });
}

const LibraryFunction *findLibraryFunction(const CallBase &Call) {
  static const auto ByName = [] {
    StringMap<const Entry *> Map;
    for (const Entry &Known : Table)
      Map[Known.Model.Name] = &Known;
    return Map;
  }();
  if (isa<MemTransferInst>(Call))
    return &CopyIntrinsic;
  if (isa<MemSetInst>(Call))
    return &FillIntrinsic;
  const Function *Callee = Call.getCalledFunction();
  if (!Callee || !Callee->isDeclaration() || Callee->isIntrinsic())
    return nullptr;
  const Entry *Known = ByName.lookup(Callee->getName());
  const Function &Caller = *Call.getFunction();
  if (!Known || Call.isNoBuiltin() || Call.hasOperandBundles() ||
      Call.hasByValArgument() || Call.hasStructRetAttr() ||
      !fitsPrototype(Known->Prototype, *Callee) ||
      Caller.hasFnAttribute("no-builtins") ||
      Caller.hasFnAttribute(("no-builtin-" + Known->Model.Name).str()))
    return nullptr;
  if (allocatorOf(Known->Model) != Allocator::None &&
      definesAllocator(*Call.getModule()))
    return nullptr;
  return &Known->Model;
}

bool isPureVirtualStub(const Function &F) {
  return F.isDeclaration() && F.getName() == "__cxa_pure_virtual";
}

Value *freedPointer(const CallBase &Call) {
  const LibraryFunction *Model = findLibraryFunction(Call);
  return Model ? Model->argument(Call, Role::Frees) : nullptr;
}

bool isRemovableAllocation(const CallBase &Call) {
  const LibraryFunction *Model = findLibraryFunction(Call);
  return Model && Model->allocates() && Model->argument(Call, Role::Size) &&
         !Model->argument(Call, Role::Resized);
}

} // namespace fixopt
