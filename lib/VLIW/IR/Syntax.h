// What the assembly printer, parser and verifier share.
#ifndef FIXOPT_LIB_VLIW_IR_SYNTAX_H
#define FIXOPT_LIB_VLIW_IR_SYNTAX_H

#include "fixopt/VLIW/Assembly.h"

#include "llvm/ADT/StringExtras.h"

namespace fixopt::vliw {

inline bool isNameCharacter(char C) {
  return llvm::isAlnum(C) || C == '_' || C == '.';
}

/// The tests that an opcode can have, by number. Most have none.
ArrayRef<StringRef> testNames(Opcode Code);
/// Allocated code is right only for a machine that gives the same text here.
std::string conventionOf(const Machine &Target);

/// What is wrong with an operation on its own, or nothing.
std::string findFault(const Op &O, const Procedure &P, Stage Reached,
                      const Machine &Target);

struct Fault {
  unsigned Block;
  std::string Message;
};
/// What is wrong with how a procedure's blocks and values fit together.
std::optional<Fault> findFault(const Procedure &P, const Program &Code);

} // namespace fixopt::vliw

#endif
