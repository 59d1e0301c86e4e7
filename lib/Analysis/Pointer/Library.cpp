#include "fixopt/Analysis/Pointer/Library.h"

#include "llvm/ADT/StringMap.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;

namespace fixopt {

using L = LibraryFunction;
static constexpr bool Streams = true;

static constexpr LibraryFunction Table[] = {
    // Allocation. In C++ names, size_t is m or j.
    {"malloc", "n", L::Fresh},
    {"calloc", "nn", L::Zeroed},
    {"aligned_alloc", "an", L::Fresh},
    {"memalign", "an", L::Fresh},
    {"realloc", "zn", L::Fresh},
    {"reallocarray", "znn", L::Fresh},
    {"strdup", "r", L::Fresh},
    {"strndup", "r-", L::Fresh},
    {"free", "f"},
    {"_Znwm", "n", L::Fresh},
    {"_Znam", "n", L::Fresh},
    {"_Znwj", "n", L::Fresh},
    {"_Znaj", "n", L::Fresh},
    {"_ZnwmRKSt9nothrow_t", "n-", L::Fresh},
    {"_ZnamRKSt9nothrow_t", "n-", L::Fresh},
    {"_ZnwmSt11align_val_t", "na", L::Fresh},
    {"_ZnamSt11align_val_t", "na", L::Fresh},
    {"_ZdlPv", "f"},
    {"_ZdaPv", "f"},
    {"_ZdlPvm", "f-"},
    {"_ZdaPvm", "f-"},
    {"_ZdlPvj", "f-"},
    {"_ZdaPvj", "f-"},
    {"_ZdlPvRKSt9nothrow_t", "f-"},
    {"_ZdaPvRKSt9nothrow_t", "f-"},
    {"_ZdlPvSt11align_val_t", "f-"},
    {"_ZdaPvSt11align_val_t", "f-"},
    {"_ZdlPvmSt11align_val_t", "f--"},
    {"_ZdaPvmSt11align_val_t", "f--"},
    // Memory and strings.
    {"memcpy", "dsn", L::FirstArgument},
    {"memmove", "dsn", L::FirstArgument},
    {"mempcpy", "dsn", L::IntoFirstArgument},
    {"memset", "t-n", L::FirstArgument},
    {"memcmp", "rr-"},
    {"bcmp", "rr-"},
    {"memchr", "r--", L::IntoFirstArgument},
    {"strlen", "r"},
    {"strnlen", "r-"},
    {"strcmp", "rr"},
    {"strncmp", "rr-"},
    {"strcasecmp", "rr"},
    {"strncasecmp", "rr-"},
    {"strspn", "rr"},
    {"strcspn", "rr"},
    {"strcpy", "tr", L::FirstArgument},
    {"strncpy", "tr-", L::FirstArgument},
    {"stpcpy", "tr", L::IntoFirstArgument},
    {"strcat", "ur", L::FirstArgument},
    {"strncat", "ur-", L::FirstArgument},
    {"strchr", "r-", L::IntoFirstArgument},
    {"strrchr", "r-", L::IntoFirstArgument},
    {"strstr", "rr", L::IntoFirstArgument},
    {"strpbrk", "rr", L::IntoFirstArgument},
    // Numbers.
    {"atoi", "r"},
    {"atol", "r"},
    {"atoll", "r"},
    {"atof", "r"},
    {"strtod", "rp"},
    {"strtof", "rp"},
    {"strtol", "rp-"},
    {"strtoll", "rp-"},
    {"strtoul", "rp-"},
    {"strtoull", "rp-"},
    {"sprintf", "t%"},
    {"snprintf", "t-%"},
    {"frexp", "-t"},
    {"modf", "-t"},
    {"sqrt", "-"},
    {"sqrtf", "-"},
    {"exp", "-"},
    {"expf", "-"},
    {"log", "-"},
    {"logf", "-"},
    {"sin", "-"},
    {"sinf", "-"},
    {"cos", "-"},
    {"cosf", "-"},
    {"pow", "--"},
    {"powf", "--"},
    {"fmod", "--"},
    // Streams.
    {"printf", "%", L::Unknown, Streams},
    {"fprintf", "e%", L::Unknown, Streams},
    {"puts", "r", L::Unknown, Streams},
    {"fputs", "re", L::Unknown, Streams},
    {"putchar", "-", L::Unknown, Streams},
    {"perror", "r", L::Unknown, Streams},
    {"fopen", "rr", L::Unknown, Streams},
    {"fgets", "i-e", L::FirstArgument, Streams},
    {"fread", "i--e", L::Unknown, Streams},
    {"fwrite", "o--e", L::Unknown, Streams},
    // Ends, at which handlers may still run.
    {"abort", "", L::Unknown, Streams},
    {"exit", "-", L::Unknown, Streams},
    {"__assert_fail", "rr-r", L::Unknown, Streams}};

static constexpr LibraryFunction CopyIntrinsic{"llvm.memcpy", "dsn-"},
    FillIntrinsic{"llvm.memset", "t-n-"};

/// Whether a format has neither %p nor %n, so that it only reads its pointers.
static bool onlyPrintsStrings(const Value *Format) {
  StringRef Text;
  if (!getConstantStringInfo(Format, Text))
    return false;
  while (!(Text = Text.substr(Text.find('%'))).empty()) {
    Text = Text.drop_front().ltrim("#0123456789-+ '.*$hlLqjzt");
    if (Text.starts_with("p") || Text.starts_with("n"))
      return false;
    Text = Text.substr(1);
  }
  return true;
}

Role LibraryFunction::roleOf(const CallBase &Call, unsigned Argument) const {
  if (Argument < Roles.size())
    return Role(Roles[Argument]);
  const Value *Format = argument(Call, Role::Format);
  return !Format                     ? Role::None
         : onlyPrintsStrings(Format) ? Role::Reads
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

/// A function of the same name but another shape is the program's own.
static bool fitsCall(const LibraryFunction &Model, const CallBase &Call) {
  if (Call.arg_size() < Model.Roles.size() ||
      (Model.Result != L::Unknown && !Call.getType()->isPointerTy()))
    return false;
  if (Call.arg_size() > Model.Roles.size() &&
      !Model.Roles.contains(char(Role::Format)))
    return false;
  return all_of(enumerate(Model.Roles), [&](auto Entry) {
    Type *Given = Call.getArgOperand(Entry.index())->getType();
    Role Expected = Role(Entry.value());
    return Expected == Role::Size || Expected == Role::Alignment
               ? Given->isIntegerTy()
               : Expected == Role::None || Given->isPointerTy();
  });
}

const LibraryFunction *findLibraryFunction(const CallBase &Call) {
  static const auto ByName = [] {
    StringMap<const LibraryFunction *> Map;
    for (const LibraryFunction &Model : Table)
      Map[Model.Name] = &Model;
    return Map;
  }();
  if (isa<MemTransferInst>(Call))
    return &CopyIntrinsic;
  if (isa<MemSetInst>(Call))
    return &FillIntrinsic;
  const Function *Callee = Call.getCalledFunction();
  if (!Callee || !Callee->isDeclarationForLinker() || Callee->isIntrinsic())
    return nullptr;
  const LibraryFunction *Model = ByName.lookup(Callee->getName());
  const Function &Caller = *Call.getFunction();
  if (!Model || Caller.hasFnAttribute("no-builtins") ||
      Caller.hasFnAttribute(("no-builtin-" + Model->Name).str()))
    return nullptr;
  return fitsCall(*Model, Call) ? Model : nullptr;
}

bool isPureVirtualStub(const Function &F) {
  return F.isDeclaration() && F.getName() == "__cxa_pure_virtual";
}

Value *freedPointer(const CallBase &Call) {
  const LibraryFunction *Model = findLibraryFunction(Call);
  return Model && !Call.isNoBuiltin() && Call.use_empty()
             ? Model->argument(Call, Role::Frees)
             : nullptr;
}

bool isRemovableAllocation(const CallBase &Call) {
  const LibraryFunction *Model = findLibraryFunction(Call);
  return Model && Model->allocates() && !Call.isNoBuiltin() &&
         Model->argument(Call, Role::Size) &&
         !Model->argument(Call, Role::Resized);
}

} // namespace fixopt
