// Only the conversions of ISO C are understood, without %p and %n, and each
// must get an argument of its own kind. Libraries add modifiers and conversions
// of their own, and a pointer that is printed as a number can be read back.
#include "Formats.h"

#include "Analysis/Semantics/Definitions.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Analysis/ValueTracking.h"

using namespace llvm;

namespace fixopt {
namespace {

class FormatReader {
public:
  FormatReader(StringRef Text, ArrayRef<Use> Arguments)
      : Text(Text), Arguments(Arguments) {}

  bool readAll() {
    while (!(Text = Text.substr(Text.find('%'))).empty())
      if (!Text.consume_front("%%") && !readConversion())
        return false;
    return Arguments.empty();
  }

private:
  bool takeArgument(bool (Type::*Fits)() const) {
    return !Arguments.empty() &&
           (Arguments.consume_front()->getType()->*Fits)();
  }

  /// A width or a precision.
  bool readAmount() {
    if (Text.consume_front("*"))
      return takeArgument(&Type::isIntegerTy);
    Text = Text.drop_while(isDigit);
    return true;
  }

  bool readConversion() {
    Text = Text.drop_front().ltrim("-+ #0");
    if (!readAmount() || (Text.consume_front(".") && !readAmount()))
      return false;
    for (StringRef Length : {"hh", "h", "ll", "l", "j", "z", "t", "L"})
      if (Text.consume_front(Length))
        break;
    if (Text.empty())
      return false;
    char Conversion = Text.front();
    Text = Text.drop_front();
    if (StringRef("diouxXc").contains(Conversion))
      return takeArgument(&Type::isIntegerTy);
    if (StringRef("aAeEfFgG").contains(Conversion))
      return takeArgument(&Type::isFloatingPointTy);
    return Conversion == 's' && takeArgument(&Type::isPointerTy);
  }

  StringRef Text;
  ArrayRef<Use> Arguments;
};

} // namespace

bool onlyPrintsStrings(const CallBase &Call, unsigned Format) {
  const Value *Pointer = Call.getArgOperand(Format);
  const auto *Holder = dyn_cast<GlobalVariable>(getUnderlyingObject(Pointer));
  StringRef Text;
  return Holder && initialValueOf(*Holder) &&
         getConstantStringInfo(Pointer, Text) &&
         FormatReader(Text, {Call.arg_begin() + Format + 1, Call.arg_end()})
             .readAll();
}

} // namespace fixopt
